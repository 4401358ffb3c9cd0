package sat

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/work"
)

func Example() {
	var f Formula
	a, b := f.NewVar(), f.NewVar()
	f.Add(a, b, False)
	f.Add(a, True)
	f.AtMostOne(a, b)
	_ = f.WriteDIMACS(os.Stdout)
	answer, model, _ := NewGini(&f).Solve(context.Background(), nil, a.Not())
	fmt.Println(answer, model.Holds(b))
	// Output:
	// p cnf 2 2
	// 1 2 0
	// -2 -1 0
	// satisfiable true
}

func TestGiniAgreesWithBruteForce(t *testing.T) {
	const vars = 7
	lit := rapid.SampledFrom([]Lit{1, 2, 3, 4, 5, 6, 7, -1, -2, -3, -4, -5, -6, -7, True, False})
	testkit.Check(t, 2000, func(t *rapid.T) {
		var f Formula
		for range vars {
			f.NewVar()
		}
		clauses := rapid.SliceOfN(rapid.SliceOfN(lit, 1, 3), 0, 30).Draw(t, "clauses")
		for _, clause := range clauses {
			f.Add(clause...)
		}
		solver := NewGini(&f)
		for range 4 {
			assumed := rapid.SliceOfN(lit, 0, 3).Draw(t, "assumptions")
			satisfies := func(m Model) bool {
				return !slices.ContainsFunc(assumed, func(l Lit) bool { return !m.Holds(l) }) &&
					!slices.ContainsFunc(clauses, func(c []Lit) bool { return !slices.ContainsFunc(c, m.Holds) })
			}
			want := Unsatisfiable
			for bits := range 1 << vars {
				m := make(Model, vars+1)
				for v := range vars {
					m[v+1] = bits>>v&1 == 1
				}
				if satisfies(m) {
					want = Satisfiable
				}
			}
			if got, model, err := solver.Solve(t.Context(), nil, assumed...); got != want || got == Satisfiable && !satisfies(model) {
				t.Fatalf("got %v, %v, %v; want %v", got, model, err, want)
			}
		}
	})
}

// pigeons is a small formula that no solver of this kind can refute in reasonable time.
func pigeons() *Formula {
	const holes = 14
	var f Formula
	var in [holes][]Lit
	for range holes + 1 {
		var somewhere []Lit
		for hole := range in {
			l := f.NewVar()
			somewhere, in[hole] = append(somewhere, l), append(in[hole], l)
		}
		f.Add(somewhere...)
	}
	for _, lits := range in {
		f.AtMostOne(lits...)
	}
	return &f
}

func TestAStoppedSolverSaysUnknownAndLeavesNoGoroutine(t *testing.T) {
	before := runtime.NumGoroutine()
	if answer, _, err := NewGini(pigeons()).Solve(t.Context(), &work.Meter{Limit: 3}); answer != Unknown || !errors.Is(err, work.ErrBudget) {
		t.Errorf("with a budget: %v, %v", answer, err)
	}
	if after := runtime.NumGoroutine(); after > before {
		t.Errorf("%d goroutines, from %d", after, before)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	if answer, _, err := NewGini(pigeons()).Solve(ctx, nil); answer != Unknown || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with a timeout: %v, %v", answer, err)
	}
}

func TestReplies(t *testing.T) {
	for reply, want := range map[string]Answer{
		"c hello\ns SATISFIABLE\nv 1\nv -2 0\n": Satisfiable,
		"s UNSATISFIABLE\r\n":                   Unsatisfiable,
		"s UNKNOWN\n":                           Unknown,
		"":                                      Unknown,
		"s SATISFIABLE\n":                       Unknown,
		"s SATISFIABLE\nv 1 -2\n":               Unknown,
		"s SATISFIABLE\nv 3 0\n":                Unknown,
		"s SATISFIABLE\ns UNSATISFIABLE\n":      Unknown,
	} {
		if got, _, err := parseReply(reply, 2); got != want || (err != nil) != (want == Unknown) {
			t.Errorf("%q: %v, %v", reply, got, err)
		}
	}
}

func FuzzReply(f *testing.F) {
	f.Add("s SATISFIABLE\nv 1 -2 0\n")
	f.Fuzz(func(t *testing.T, reply string) {
		if answer, _, err := parseReply(reply, 5); (answer == Unknown) != (err != nil) {
			t.Fatalf("%v with error %v", answer, err)
		}
	})
}

// TestLargeFormulasAreFinished puts a random formula among many easy clauses, at either end, and compares it with the same alone.
func TestLargeFormulasAreFinished(t *testing.T) {
	const core, padding = 90, 45_000
	for seed := range uint64(testkit.Sized(2, 8)) {
		var alone, padded Formula
		for range core + padding {
			alone.NewVar()
			padded.NewVar()
		}
		first, easy := Lit(1), Lit(core+1)
		if seed%2 == 1 {
			first, easy = padding+1, 1
		}
		random := rand.New(rand.NewPCG(seed, 1))
		var clauses [][]Lit
		for range core * 426 / 100 {
			var small, clause []Lit
			for range 3 {
				v, sign := Lit(random.IntN(core)), Lit(2*random.IntN(2)-1)
				small, clause = append(small, sign*(v+1)), append(clause, sign*(v+first))
			}
			alone.Add(small...)
			clauses = append(clauses, clause)
		}
		for v := easy; v+2 < easy+padding; v += 3 {
			clauses = append(clauses, []Lit{v, v + 1, v + 2})
		}
		for _, clause := range clauses {
			padded.Add(clause...)
		}
		want, _, _ := NewGini(&alone).Solve(t.Context(), nil)
		for _, meter := range []*work.Meter{nil, {Limit: 2000}} {
			got, model, err := NewGini(&padded).Solve(t.Context(), meter)
			if got != want || got == Satisfiable && slices.ContainsFunc(clauses, func(c []Lit) bool { return !slices.ContainsFunc(c, model.Holds) }) {
				t.Errorf("seed %d, meter %v: got %v, %v; want %v", seed, meter, got, err, want)
			}
		}
	}
}
