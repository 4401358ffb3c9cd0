// Package progress shows how far a sweep has got: a bar on a terminal, and
// otherwise a plain line now and then.
package progress

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"github.com/cheggaaa/pb/v3"
	"golang.org/x/term"
)

const (
	barAfter  = 300 * time.Millisecond // a short run gets no bar
	barEvery  = 100 * time.Millisecond
	lineEvery = 30 * time.Second
)

// IsTerminal reports whether a file is a terminal that can be drawn on.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

// Display owns a stream while a sweep runs. It is safe for concurrent use.
type Display struct {
	mu          sync.Mutex
	out         *os.File
	terminal    bool
	bar         *pb.ProgressBar
	drawn       bool
	start, next time.Time
	inside      Inside
}

// Inside is how a long search on one machine stands. The zero value is no search.
type Inside struct {
	Stage, Machine string
	Share          float64
	Left, Elapsed  time.Duration
}

func (in Inside) String() string {
	if in.Share == 0 {
		return fmt.Sprintf("%v in", in.Elapsed.Round(time.Second))
	}
	return fmt.Sprintf("%.0f%% done, about %v left", math.Floor(100*in.Share), in.Left.Round(time.Second))
}

// SetInside gives the next updates a search to show.
func (d *Display) SetInside(in Inside) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.inside = in
}

// New returns a display on out.
func New(out *os.File) *Display {
	d := &Display{out: out, terminal: IsTerminal(out), bar: pb.New64(0), start: time.Now()}
	d.next = d.start.Add(lineEvery)
	if d.terminal {
		d.next = d.start.Add(barAfter)
	}
	return d
}

// Update shows the machines done, of a total that is 0 if not known, and the
// text that counts gives. Those resumed took no time, and are left out of the
// rate. It does nothing if it was called a moment ago.
func (d *Display) Update(done, resumed, total int64, counts func() string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	now := time.Now()
	if now.Before(d.next) {
		return
	}
	if total > 0 {
		total = max(total, done+1) // the total is an estimate
	}
	rate := float64(done-resumed) / now.Sub(d.start).Seconds()
	pace := fmt.Sprintf("%.3g/s", rate)
	if rate >= 100 {
		pace = fmt.Sprintf("%.0f/s", rate)
	}
	if total > 0 && done > resumed {
		pace += fmt.Sprintf(", %v left", time.Duration(float64(total-done)/rate+0.5)*time.Second)
	}
	text, inside := pace+": "+counts(), d.inside != Inside{}
	if !d.terminal {
		d.next = now.Add(lineEvery)
		if inside {
			text += fmt.Sprintf("; %s on %s is %v", d.inside.Stage, d.inside.Machine, d.inside)
		}
		_, _ = fmt.Fprintf(d.out, "far: %d done, %s\n", done, text)
		return
	}
	d.next = now.Add(barEvery)
	if inside {
		text = fmt.Sprintf("%s is %v; %s", d.inside.Stage, d.inside, text)
	}
	d.draw(done, total, text)
}

func (d *Display) draw(done, total int64, text string) {
	const narrowestBar = 16
	columns, _, err := term.GetSize(int(d.out.Fd()))
	if err != nil || columns <= 2*narrowestBar {
		columns = 80
	}
	layout := `{{bar .}} {{percent . "%.0f%%"}} {{string . "text"}}`
	// A bar that cannot move says less than a wheel that does.
	if total == 0 || done == 0 && d.inside.Share == 0 {
		layout = `{{cycle . "-" "\\" "|" "/"}} {{.Current}} done, {{string . "text"}}`
	} else if d.inside.Share > 0 {
		const steps = 1000 // to a machine
		done = done*steps + int64(d.inside.Share*steps)
		total *= steps
	}
	// A line that wraps cannot be redrawn, so leave room for the echo of a Ctrl-C.
	d.bar.SetTemplateString(layout).SetWidth(columns - 3)
	d.bar.SetTotal(total).SetCurrent(done)
	d.bar.Set("text", text[:min(len(text), columns-narrowestBar)])
	_, _ = fmt.Fprint(d.out, "\r", d.bar.String(), eraseToEnd) // nothing can be done about a terminal that fails
	d.drawn = true
}

const eraseToEnd = "\x1b[K"

func (d *Display) erase() {
	if d.drawn {
		_, _ = fmt.Fprint(d.out, "\r", eraseToEnd)
		d.drawn = false
	}
}

// Close takes the bar away.
func (d *Display) Close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.erase()
}

// Around returns a writer that takes the bar out of the way of what goes to w.
func (d *Display) Around(w io.Writer) io.Writer { return around{d, w} }

type around struct {
	display *Display
	w       io.Writer
}

func (a around) Write(p []byte) (int, error) {
	a.display.mu.Lock()
	defer a.display.mu.Unlock()
	a.display.erase()
	return a.w.Write(p)
}
