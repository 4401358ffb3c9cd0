package compare

import (
	"fmt"
	"slices"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

var halter, other = tm.MustParse("1RB1LB_1LA---"), tm.MustParse(testkit.Counter)

func lines(t *testing.T, c *Comparison, side Side, word func(Standing) string) (all []string) {
	testkit.Must(t, c.Each(side, func(spelling []byte, s Standing) error {
		all = append(all, string(spelling)+" "+word(s))
		return nil
	}))
	return all
}

func TestCopiesAreOneMachineAsItWasFirstSpelt(t *testing.T) {
	c, err := New()
	testkit.Must(t, err)
	defer c.Close()
	for _, m := range []tm.Machine{halter.Mirror(), other, halter} {
		c.Add(A, m)
	}
	c.Add(B, tm.MustParse("1RB1LB_1LA1RZ"))
	got := lines(t, c, A, func(s Standing) string { return fmt.Sprint(s.In(B)) })
	if !slices.Equal(got, []string{"1LB1RB_1RA--- true", testkit.Counter + " false"}) {
		t.Error(got)
	}
}

func TestVerdictsConflictOnlyIfBothCannotBeTrue(t *testing.T) {
	halts := func(steps tm.Steps) sweep.Record { return sweep.Record{Status: sweep.Halt, Steps: steps} }
	never, unknown := sweep.Record{Status: sweep.NonHalt}, sweep.Record{Status: sweep.Unknown}
	for _, test := range []struct {
		verdicts [2]sweep.Record
		want     string
	}{
		{[2]sweep.Record{halts(6), halts(6)}, "false "},
		{[2]sweep.Record{halts(0), halts(6)}, "false "},
		{[2]sweep.Record{never, unknown}, "true "},
		{[2]sweep.Record{halts(6), never}, "false halt in A, but nonhalt in B"},
		{[2]sweep.Record{halts(6), halts(7)}, "false said to halt after two different numbers of steps"},
	} {
		c, err := New()
		testkit.Must(t, err)
		for side, m := range []tm.Machine{halter, halter.Mirror()} {
			test.verdicts[side].Machine = m
			c.Add(Side(side), m)
			c.AddVerdict(Side(side), &test.verdicts[side])
		}
		got := lines(t, c, A, func(s Standing) string { return fmt.Sprint(s.OnlyDecidedBy(A), " ", s.Conflict()) })
		if !slices.Equal(got, []string{halter.String() + " " + test.want}) {
			t.Errorf("got %q, want %q", got, test.want)
		}
		c.Close()
	}
}
