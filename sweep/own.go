package sweep

// A researcher's own search for DFAs, as a stage.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/tm"
)

// Finder searches for a DFA of some size. Like every search, it returns a certificate, which is then
// checked; or nil and no error if there is none; or an error, which is work.ErrBudget if it merely gave up.
// It should return soon after the context ends.
type Finder func(ctx context.Context, m tm.Machine, size Size) (*far.Certificate, error)

// Own is a strategy from outside this module. Give it to [ParsePlanWith].
// Its word that there is no DFA stays under its name, and counts for nothing else.
type Own struct {
	Name Strategy
	// Start is called once for each core. That core calls stop, unless it is nil, when it has no more work.
	Start func() (find Finder, stop func())
	// Patience, unless it is 0, bounds a stage when [Options.Timeout] does not.
	Patience time.Duration
}

// ErrOwn marks a failure of such a strategy. It costs one stage on one machine.
var ErrOwn = errors.New("the strategy failed")

var ownName = pattern.Lazy(`^[A-Za-z][\w.-]{0,39}$`)

func (o *Own) validate(others []*Own) error {
	_, isPreset := presets[Preset(o.Name)]
	switch {
	case !ownName().MatchString(string(o.Name)):
		return fmt.Errorf("%.50q cannot name a strategy: that takes a letter, and then up to 39 letters, digits, and any of _.-", o.Name)
	case isPreset || findStrategy(o.Name) != nil || slices.ContainsFunc(others, func(other *Own) bool { return other.Name == o.Name }):
		return fmt.Errorf("the name %s is taken by another strategy or a preset", o.Name)
	case o.Start == nil:
		return fmt.Errorf("the strategy %s has no search", o.Name)
	}
	return nil
}

func (o *Own) entry() *strategy {
	return &strategy{name: o.Name, kind: &farKind, search: o.search, scale: inStates, lo: 1, hi: 8, most: 1 << 22}
}

// started is an [Own] on one core.
type started struct {
	find Finder
	stop func()
}

func (o *Own) search(ctx context.Context, t *task, size Size) (p proposal, err error) {
	defer func() {
		if crash := recover(); crash != nil {
			err = fmt.Errorf("it panicked: %v", crash)
		}
	}()
	if _, begun := t.own[o]; !begun {
		find, stop := o.Start()
		t.own[o] = started{find, stop}
	}
	return found(t.own[o].find(ctx, t.machine, size))
}

// Close stops the [Own] strategies that the decider has started. [Run] closes its own deciders.
func (d *Decider) Close() {
	for _, s := range d.task.own {
		if s.stop != nil {
			s.stop()
		}
	}
	clear(d.task.own)
}
