// Package picture draws machines and proofs: space-time diagrams, and automata as graphs.
package picture

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"

	"github.com/farsearch/farsearch/tm"
)

// stateColours begins with the paper's: red, orange, blue, green and magenta.
var stateColours = [...]color.RGBA{
	{255, 0, 0, 255}, {255, 128, 0, 255}, {0, 0, 255, 255}, {0, 255, 0, 255}, {255, 0, 255, 255},
	{0, 255, 255, 255}, {255, 255, 0, 255}, {128, 0, 255, 255}, {0, 128, 128, 255}, {128, 64, 0, 255},
}

// StateColour returns the colour of the head in a state. Past J they come round again.
func StateColour(f tm.State) color.RGBA { return stateColours[int(f)%len(stateColours)] }

// Hex returns a colour as in "#ff8000".
func Hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// Diagram is a space-time diagram: a row for each moment, from the top down. A
// long run is scaled down: a row is then a sample, and a column a mean of cells.
type Diagram struct {
	Rows []Row
	// Steps is the last step shown.
	Steps          tm.Steps
	StepsPerRow    tm.Steps
	CellsPerColumn tm.Cell
	// RecordsPerRow is 0 unless the rows are only moments at which the head steps onto a new cell.
	RecordsPerRow tm.Cell

	symbols     int
	first, last tm.Cell
}

// Row is the tape at one moment.
type Row struct {
	Shades []uint8 // from 0 for blanks to 255 for the last symbol
	Head   int
	State  tm.State
}

// frame runs a machine once, to see how much tape it takes. It returns the steps that can be drawn, and a simulator at the start.
func frame(ctx context.Context, m tm.Machine, steps tm.Steps, columns int) (*Diagram, tm.Steps, *tm.Sim, error) {
	sim := tm.NewSim(m)
	switch err := sim.Advance(ctx, steps); {
	case errors.Is(err, tm.ErrHalted):
		steps = sim.Steps() - 1
	case errors.Is(err, tm.ErrTapeFull):
		steps = sim.Steps()
	case err != nil:
		return nil, 0, nil, err
	}
	first, last := sim.Extent()
	sim.Reset(m)
	d := &Diagram{CellsPerColumn: (last-first)/tm.Cell(columns) + 1, symbols: m.Symbols(), first: first, last: last}
	return d, steps, sim, nil
}

// NewDiagram runs a machine for up to the given steps, and fits the run into a size.
func NewDiagram(ctx context.Context, m tm.Machine, steps tm.Steps, columns, rows int) (*Diagram, error) {
	d, steps, sim, err := frame(ctx, m, steps, columns)
	if err != nil {
		return nil, err
	}
	d.StepsPerRow = steps/tm.Steps(rows) + 1
	for step := tm.Steps(0); step <= steps && ctx.Err() == nil; step += d.StepsPerRow {
		sim.Run(step)
		d.addRow(sim)
	}
	return d, ctx.Err()
}

// NewRecordDiagram is NewDiagram with rows only for the record-breaking tapes. It shows a counter's
// digits, or a bouncer's form, where the steps between would hide them.
func NewRecordDiagram(ctx context.Context, m tm.Machine, steps tm.Steps, columns, rows int) (*Diagram, error) {
	d, steps, sim, err := frame(ctx, m, steps, columns)
	if err != nil {
		return nil, err
	}
	d.RecordsPerRow = (d.last-d.first)/tm.Cell(rows) + 1
	for records := tm.Cell(0); ctx.Err() == nil; records++ {
		if records%d.RecordsPerRow == 0 {
			d.addRow(sim)
		}
		if sim.RunWithin(steps, tm.NoFence()) != tm.AtEdge {
			break
		}
	}
	return d, ctx.Err()
}

func (d *Diagram) addRow(sim *tm.Sim) {
	sums := make([]int64, (d.last-d.first)/d.CellsPerColumn+1)
	lo, hi := sim.Extent()
	for i, symbol := range sim.Tape(lo, hi) {
		sums[(lo+tm.Cell(i)-d.first)/d.CellsPerColumn] += int64(symbol)
	}
	row := Row{make([]uint8, len(sums)), int((sim.Head() - d.first) / d.CellsPerColumn), sim.State()}
	for x, sum := range sums {
		row.Shades[x] = uint8(255 * sum / (int64(d.CellsPerColumn) * int64(d.symbols-1)))
	}
	d.Rows = append(d.Rows, row)
	d.Steps = sim.Steps()
}

func (r Row) colour(x int) color.RGBA {
	if x == r.Head {
		return StateColour(r.State)
	}
	return color.RGBA{r.Shades[x], r.Shades[x], r.Shades[x], 255}
}

// Image draws the diagram, as large as fits in a size with whole pixels for each cell.
func (d *Diagram) Image(width, height int) image.Image {
	const largestCell = 32
	columns := len(d.Rows[0].Shades)
	wide := max(1, min(width/columns, largestCell))
	tall := max(1, min(height/len(d.Rows), largestCell))
	if d.StepsPerRow <= 1 && tall >= largestCell/4 {
		wide, tall = min(wide, tall), min(wide, tall) // few enough steps to see square cells
	}
	img := image.NewRGBA(image.Rect(0, 0, columns*wide, len(d.Rows)*tall))
	for y := range img.Rect.Dy() {
		for x := range img.Rect.Dx() {
			img.SetRGBA(x, y, d.Rows[y/tall].colour(x/wide))
		}
	}
	return img
}

// AppendText appends the diagram in plain characters: a dot for a blank, a
// digit for another symbol, and the state's letter for the head.
func (d *Diagram) AppendText(out []byte) []byte {
	for _, row := range d.Rows {
		for x, shade := range row.Shades {
			if x == row.Head {
				out = append(out, row.State.String()...)
			} else {
				nearest := (int(shade)*(d.symbols-1) + 127) / 255
				out = append(out, ".123456789"[nearest])
			}
		}
		out = append(out, '\n')
	}
	return out
}

// AppendColour appends the diagram for a colour terminal, two rows to a line.
func (d *Diagram) AppendColour(out []byte) []byte {
	for y := 0; y < len(d.Rows); y += 2 {
		for x := range d.Rows[y].Shades {
			top := d.Rows[y].colour(x)
			out = fmt.Appendf(out, "\x1b[38;2;%d;%d;%dm", top.R, top.G, top.B)
			if y+1 < len(d.Rows) {
				bottom := d.Rows[y+1].colour(x)
				out = fmt.Appendf(out, "\x1b[48;2;%d;%d;%dm", bottom.R, bottom.G, bottom.B)
			}
			out = append(out, "▀"...)
		}
		out = append(out, "\x1b[0m\n"...)
	}
	return out
}

// Caption says what the diagram shows.
func (d *Diagram) Caption() string {
	text := fmt.Sprintf("Steps 0 to %d", d.Steps)
	if d.StepsPerRow > 1 {
		text += fmt.Sprintf(", a row every %d steps", d.StepsPerRow)
	}
	if d.RecordsPerRow == 1 {
		text += ", a row for each new cell"
	} else if d.RecordsPerRow > 1 {
		text += fmt.Sprintf(", a row every %d new cells", d.RecordsPerRow)
	}
	if d.CellsPerColumn > 1 {
		text += fmt.Sprintf(", %d cells to a column", d.CellsPerColumn)
	}
	return text + ":"
}
