package recursion

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/tm"
	"github.com/farsearch/farsearch/work"
)

type example struct{ machine, certificate string }

var (
	// In counting, rule 1 uses itself twice.
	counting = example{"1RB1LA_0LA0RB", `{"groups":[
		[{"from":"B> 1^a","to":"0^a B>","size":"a","proof":{"split":"a=0","cases":[{},{"moves":"r0(a) 1"}]}}],
		[{"from":"0^a <A 0","to":"<A 1^a 0","size":"a","proof":{"split":"a=0","cases":[{},{"moves":"r1(a) 1 r0(a) 1 r1(a) 1"}]}}]],
		"families":[{"tape":". <A 1^a+1 .","proof":{"moves":"1 r0(a+1) 1 r1(a+1) 1 f0(a+1)"}}],"run":{"moves":"3 f0(0)"}}`}

	sweeps = `[{"from":"4^a <B","to":"<B 4^a","size":"a","proof":{"split":"a=0","cases":[{},{"moves":"r0(a) 1"}]}},
		{"from":"3^a <B","to":"<B 1^a","size":"a","proof":{"split":"a=0","cases":[{},{"moves":"r1(a) 1"}]}},
		{"from":"A> 1^a","to":"1^a A>","size":"a","proof":{"split":"a=0","cases":[{},{"moves":"r2(a) 1"}]}},
		{"from":"A> 4^a","to":"4^a A>","size":"a","proof":{"split":"a=0","cases":[{},{"moves":"r3(a) 1"}]}}]`
	oneMore = `{"moves":"r1(a) 1 r2(a)"}`

	// endless splits where it need not, to have each kind of split. It has two families.
	endless = example{"4LB1RA2RA3RA4RA_1RA2RA3RA1LB4LB", `{"groups":[` + sweeps + `,
		[{"from":". [1,2,3]:a <B","to":". [1,2,3]:a+1 A>","proof":{"split":"carry","cases":[` + oneMore + `,` + oneMore + `,` + oneMore + `]}}]],
		"families":[
		{"tape":". [1,2,3]:a 4^b A> .","proof":{"moves":"1","split":"a>=b","cases":[{"moves":"r0(b) f1(a+b,b)"},{"moves":"r0(a+b+1) f1(a,a+b+1)"}]}},
		{"tape":". [1,2,3]:a <B 4^b+1 .","proof":{"moves":"r4(a)","split":"b%2","cases":[
			{"moves":"r3(2b) 1 f0(a+1,2b+1)"},{"moves":"r3(2b+1) 1 f0(a+1,2b+2)"}]}}],"run":{"moves":"f0()"}}`}

	overflowing = example{"4LB1RA2RA3RA4RA_1LC2RA3RA1LB4LB_1RA------------", `{"groups":[` + sweeps + `,
		[{"given":"3^a=b+c+2","from":"[1,2,3]^a:b <B","to":"[1,2,3]^a:b+1 A>","proof":{"split":"carry","cases":[` + oneMore + `,` + oneMore + `]}}],
		[{"given":"3^c=a+d+e+1","from":"[1,2,3]^c:d 4^b A> 0^a","to":"[1,2,3]^c:a+d 4^a+b A>","size":"a",
			"proof":{"split":"a=0","cases":[{},{"moves":"r5(a,b,c,d,e+1) 1 r0(a+b) r4(c,a+d,e) r3(a+b+1)"}]}}]],
		"families":[{"given":"3^2a=8b+1","tape":". 1^2a+2 4^9b+1 A> .",
			"proof":{"moves":"r5(72b+8,9b+1,2a+2,0,0) 1 r0(81b+9) r1(2a+2) 2 r2(2a+3) r3(81b+10) f0(a+1,9b+1)"}}],"run":{"moves":"5 f0(0,0)"}}`}
)

func (e example) check(ctx context.Context) error {
	var c Certificate
	if err := strictjson.Unmarshal([]byte(e.certificate), &c); err != nil {
		return err
	}
	return c.Check(ctx, tm.MustParse(e.machine))
}

func TestCertificatesWrittenByHand(t *testing.T) {
	for _, e := range []example{counting, endless, overflowing} {
		if err := e.check(t.Context()); err != nil {
			t.Errorf("%s: %v", e.machine, err)
		}
	}
}

func TestEachConditionRejects(t *testing.T) {
	for _, test := range []struct {
		example
		old, new string
		want     error
	}{
		{counting, `{"split":"a=0","cases":[{},{"moves":"r0(a) 1"}]}`, `{"moves":"r0(a)"}`, ErrNotSmaller},
		{counting, `"r0(a) 1"}`, `"r0(a+1)"}`, ErrNotSmaller},
		{counting, `"size":"a"`, `"size":"3"`, ErrNotSmaller},
		{counting, `"size":"a"`, `"size":"0,0,0,a"`, ErrMalformed},
		{overflowing, `4^a+b A>","size":"a"`, `4^a+b A>","size":"e,a"`, ErrNotSmaller},
		{overflowing, `4^a+b A>","size":"a"`, `4^a+b A>","size":"b,c,a"`, nil},
		{counting, `"r0(a) 1"}`, `"r1(a) 1"}`, ErrMalformed},
		{counting, `"r0(a) 1"}`, `"f0(a)"}`, ErrMalformed},
		{counting, `"r0(a) 1"}`, `"r0(a)"}`, ErrWrongEnd},
		{counting, `"r0(a) 1"}`, `"r0(a) 2"}`, ErrNoCell},
		{counting, `"to":"0^a B>"`, `"to":". 0^a B>"`, ErrWrongEnd},
		{counting, `"from":"B> 1^a"`, `"from":"B> 1^a 0"`, ErrWrongEnd},
		{counting, `[{},{"moves":"r0(a) 1"}]`, `[{}]`, ErrCases},
		{counting, `"1 r0(a+1) 1 r1`, `"1 r0(a+2) 1 r1`, ErrNoMatch},
		{counting, `"1 r0(a+1) 1 r1`, `"1 r0(2a+1) 1 r1`, ErrNoMatch},
		{counting, `"1 r0(a+1) 1 r1`, `"2 r0(a) 1 r1`, nil},
		{counting, `"1 r0(a+1) 1 r1`, `"3 r0(a) 1 r1`, ErrNoCell},
		{counting, `1 f0(a+1)`, `1 f0(a)`, ErrNoMatch},
		{counting, `1 f0(a+1)`, `1`, ErrNoStep},
		{counting, `1 f0(a+1)`, `1 f0(a+1) 1`, ErrMalformed},
		{counting, `1 r0(a+1) 1 r1(a+1) 1 f0(a+1)`, `0 f0(a)`, ErrNoStep},
		{counting, `"3 f0(0)"`, `"2 f0(0)"`, ErrNoMatch},
		{counting, `"3 f0(0)"`, `"3"`, ErrNoStep},
		{counting, `"3 f0(0)"`, `"< 3 f0(0)"`, nil},
		{endless, `"f0()"`, `"< f0()"`, ErrNoMatch},
		{counting, `"3 f0(0)"`, `"3 f9(0)"`, ErrMalformed},
		{counting, `"3 f0(0)"`, `"3 f0(0"`, ErrMalformed},
		{counting, `"3 f0(0)"`, `"3 f(0)"`, ErrMalformed},
		{counting, `"3 f0(0)"`, `"3 f0(?,0)"`, ErrMalformed},
		{counting, `"3 f0(0)"`, `"3 f0(0)","split":"a=0"`, ErrCases},
		{counting, `"3 f0(0)"`, `"3 f0(0)","cases":[{}]`, ErrCases},
		{counting, `"3 f0(0)"`, `"3 f0(0)","split":"a%1","cases":[{"moves":"f0(0)"}]`, ErrCases},
		{counting, `1^a+1 .`, `1^a+-1 .`, ErrMalformed},
		{counting, `. <A 1`, `. <C 1`, ErrMalformed},
		{counting, `B> 1^a`, `B> 2^a`, ErrMalformed},
		{endless, `"a>=b"`, `"a>=a"`, ErrMalformed},
		{endless, `"a>=b"`, `"b>=a"`, ErrNoMatch},
		{endless, `"b%2"`, `"b%3"`, ErrCases},
		{endless, `"b%2"`, `"b%0"`, ErrMalformed},
		{endless, `[1,2,3]:a+1 A>`, `[1,2,3]:a+2 A>`, ErrNoCarry},
		{endless, `". [1,2,3]:a+1 A>`, `"[1,2,3]:a+1 A>`, ErrNoCarry},
		{endless, `". [1,2,3]:a+1 A>`, `". 4 [1,2,3]:a+1 A>`, ErrNoCarry},
		{endless, `[1,2,3]:a+1 A>`, `[1,3,2]:a+1 A>`, ErrNoCarry},
		{endless, `[1,2,3]:a+1 A>`, `[1,2,3]:a+1 A> 4^a`, ErrNoCarry},
		{endless, `"cases":[` + oneMore + `,`, `"cases":[`, ErrCases},
		{endless, `"cases":[` + oneMore, `"cases":[{"moves":"r4(a)"}`, ErrNotSmaller},
		{overflowing, `3^a=b+c+2`, `3^a=b+c+1`, ErrNoCarry},
		{overflowing, `3^c=a+d+e+1`, `2^c=a+d+e+1`, ErrNotGiven},
		{overflowing, `r5(72b+8,`, `r5(72b+9,`, ErrNotGiven},
		{overflowing, `r5(72b+8,9b+1,2a+2,0,0) 1 r0(81b+9)`, `r5(72b+7,9b+1,2a+2,0,1) 1 r0(81b+8)`, ErrNoMatch},
		{overflowing, `f0(a+1,9b+1)`, `f0(a+1,9b+2)`, ErrNotGiven},
		{overflowing, `5 f0(0,0)`, `5 f0(0,1)`, ErrNotGiven},
		{example{"1RB1LA_---0RB", counting.certificate}, ``, ``, ErrHalts},
		{counting, `r0(a+1)`, `r0(4294967296)`, work.ErrNotChecked},
		{counting, `r0(a+1)`, `r0(2000000000)`, work.ErrNotChecked},
		{counting, `"3 f0(0)"}`, `""` + strings.Repeat(`,"split":"a%1","cases":[{"moves":""`, 40) + strings.Repeat(`}]`, 40) + `}`, work.ErrNotChecked},
	} {
		changed := example{test.machine, strings.Replace(test.certificate, test.old, test.new, 1)}
		if err := changed.check(t.Context()); !errors.Is(err, test.want) {
			t.Errorf("with %.60s for %s: %v, want %v", test.new, test.old, err, test.want)
		}
	}
}

func TestACheckStopsWhenItIsTold(t *testing.T) {
	forEver := example{counting.machine, strings.Replace(counting.certificate, "3 f0", "1000000000000000 f0", 1)}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := forEver.check(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if err := counting.check(work.WithBounds(t.Context(), work.Bounds{Memory: 100})); !errors.Is(err, work.ErrNotChecked) {
		t.Errorf("with no memory: %v", err)
	}
}

func FuzzCheck(f *testing.F) {
	for _, e := range []example{counting, endless, overflowing} {
		f.Add(e.certificate)
	}
	f.Fuzz(func(t *testing.T, certificate string) {
		const halts = "4LB1RA2RA3RA4RA_1LC2RA3RA1LB4LB_1RA------------"
		if (example{strings.Replace(halts, "1LB4LB", "---4LB", 1), certificate}).check(t.Context()) == nil {
			t.Error("a machine that halts was proved not to")
		}
	})
}

// proves returns the error of some groups of rules alone.
func proves(ctx context.Context, machine string, groups ...[]Rule) error {
	c := &checker{Allowance: work.NewAllowance(ctx, maxWork), m: tm.MustParse(machine)}
	for _, group := range groups {
		if err := c.proveGroup(group); err != nil || !c.ok() {
			return cmp.Or(c.pastLimit, c.Err(), err)
		}
	}
	return nil
}

// A rule with no moves says that its two tapes are the same.
func TestTapesAreEqualOnlyIfTheirCellsAre(t *testing.T) {
	for tapes, want := range map[string]error{
		"011 A> = 0 1 1 A>":                   nil,
		"A> [0,1]:2a+2 = A> 1 [0,1]:a":        nil,
		"A> [0,1]^a+1:2b+1 = A> 1 [0,1]^a:b":  nil,
		"A> . = A> 0^a .":                     nil,
		"A> 0 = B> 0":                         ErrWrongEnd,
		"A> 0 = <A 0":                         ErrWrongEnd,
		"A> 0 = A> 1":                         ErrWrongEnd,
		"A> 1 . = A> 1":                       ErrWrongEnd,
		"A> 1^a 0^b = A> 1^a+b":               ErrWrongEnd,
		"A> 1^a 0 = A> 0 1^a":                 ErrWrongEnd,
		"A> 1^a = A> 0^a":                     ErrWrongEnd,
		"A> = A> 0^a":                         ErrWrongEnd,
		"A> . = A> 1^a .":                     ErrWrongEnd,
		"A> [0,1]^a+1:b = A> 0 0^a":           ErrWrongEnd,
		"A> [0,1]^a:b = A> [0,1]^c:b":         ErrWrongEnd,
		"A> [0,1]:a = A> [0,1]^0:a":           ErrWrongEnd,
		"A> 1^4294967296a = A> 1^4294967296a": work.ErrNotChecked,
		"0 1 = A>":                            ErrMalformed,
		"A> 02 = A>":                          ErrMalformed,
		"A> ^a = A>":                          ErrMalformed,
		"A> 0,1]:a^b = A>":                    ErrMalformed,
		"A> 0,1]^a:b = A>":                    ErrMalformed,
		"A> [0,1^a:b = A>":                    ErrMalformed,
		"A> [0]^a:b = A>":                     ErrMalformed,
		"A> [0,2]^a:b = A>":                   ErrMalformed,

		"A> " + strings.Repeat("1", maxWord+1) + "^a = A>": work.ErrNotChecked,
		"A>" + strings.Repeat(" ", MaxItems) + " = A>":     work.ErrNotChecked,
	} {
		from, to, _ := strings.Cut(tapes, " = ")
		if err := proves(t.Context(), counting.machine, []Rule{{From: Tape(from), To: Tape(to)}}); !errors.Is(err, want) {
			t.Errorf("%.60s: %v, want %v", tapes, err, want)
		}
	}
}

func TestACounterOpensOnlyIfItHasALowestDigit(t *testing.T) {
	for _, tape := range []Tape{"A> [0,1]^a:2b", "A> [0,1]:2a", "A> [0,1]^a+1:b"} {
		if err := proves(t.Context(), counting.machine, []Rule{{From: tape, To: tape, Proof: Proof{Moves: "1"}}}); !errors.Is(err, ErrNoCell) {
			t.Errorf("%s: %v", tape, err)
		}
	}
}

func TestAnEquationFollowsOnlyFromItsMultiples(t *testing.T) {
	for _, test := range []struct {
		given, needed Power
		want          error
	}{
		{"2^a+1=2b", "2^a=b", nil},
		{"2^a=b", "2^a+1=2b", nil},
		{"2^a=b", "2^a+c=b", ErrNotGiven},
		{"2^a+1=b", "2^a=b", ErrNotGiven},
		{"2^a+1=b", "2^a=0", ErrNotGiven},
		{"2^a=0", "2^a+40=0", ErrNotGiven}, // no number within the limit has so many digits
		{"", "1^a=1", ErrMalformed},
		{"", "2^a=", ErrMalformed},
	} {
		needs := Rule{Given: test.needed, From: "A>", To: "A>"}
		uses := Rule{Given: test.given, From: "A>", To: "A>", Proof: Proof{Moves: "r0(a,b,c)"}}
		if err := proves(t.Context(), counting.machine, []Rule{needs}, []Rule{uses}); !errors.Is(err, test.want) {
			t.Errorf("%s, given %s: %v", test.needed, test.given, err)
		}
	}
}

func TestACarryHasJustItsForm(t *testing.T) {
	var before []Rule
	if err := strictjson.Unmarshal([]byte(sweeps), &before); err != nil {
		t.Fatal(err)
	}
	one := Proof{Moves: "r1(a) 1 r2(a)"}
	cases := Proof{Split: Carry, Cases: []Proof{one, one, one}}
	for tapes, want := range map[string]error{
		". [1,2,3]:a <B 4 = . [1,2,3]:a+1 A> 4": nil,
		". 1 <B = . [1,2,3]:a+1 A>":             ErrNoCarry,
		". [1,2,3]:a <B = . A>":                 ErrNoCarry,
		". [1,2,3]:2a <B = . [1,2,3]:a+1 A>":    ErrNoCarry,
		"4 [1,2,3]:a <B = 1 [1,2,3]:a+1 A>":     ErrNoCarry,
	} {
		from, to, _ := strings.Cut(tapes, " = ")
		if err := proves(t.Context(), endless.machine, before, []Rule{{From: Tape(from), To: Tape(to), Proof: cases}}); !errors.Is(err, want) {
			t.Errorf("%s: %v, want %v", tapes, err, want)
		}
	}
	carry := Rule{From: ". [1,2,3]:a <B", To: ". [1,2,3]:a+1 A>", Proof: cases}
	if err := proves(t.Context(), endless.machine, before, []Rule{carry, carry}); !errors.Is(err, ErrMalformed) {
		t.Errorf("in a group of two: %v", err)
	}
	carry.Proof.Moves = "1"
	if err := proves(t.Context(), endless.machine, before, []Rule{carry}); !errors.Is(err, ErrNoCarry) {
		t.Errorf("after a move: %v", err)
	}
}

func TestASplitHasOneOfItsForms(t *testing.T) {
	for _, split := range []Split{"z=0", "z%2", "a%99999", "a2", "z>=a", "ab", "a>=", "b>=z", "a>=bc", "a%0"} {
		rule := Rule{From: "A>", To: "A>", Proof: Proof{Split: split, Cases: make([]Proof, 2)}}
		if err := proves(t.Context(), counting.machine, []Rule{rule}); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s: %v", split, err)
		}
	}
}

func TestLimitsHoldWhereNothingIsKept(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	const zeros = ". 0^2000000000 A> 0^2000000000 ."
	if err := proves(ctx, counting.machine, []Rule{{From: zeros, To: zeros}}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("zeros at the blank end: %v", err)
	}
	runs := Tape("A>" + strings.Repeat(" 1^a 0^a", 50))
	small := work.WithBounds(t.Context(), work.Bounds{Memory: 20_000})
	if err := proves(small, counting.machine, []Rule{{From: runs, To: runs}}); !errors.Is(err, work.ErrNotChecked) {
		t.Errorf("many runs: %v", err)
	}
	if err := (Certificate{}).Check(t.Context(), tm.Machine{}); !errors.Is(err, ErrMalformed) {
		t.Errorf("no machine: %v", err)
	}
}
