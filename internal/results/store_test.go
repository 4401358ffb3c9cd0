package results

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
)

func recordOf(machine string, status sweep.Status) string {
	rest := map[sweep.Status]string{
		sweep.Halt:    `,"steps":6,"by":"halt","size":9,"certificate":{"kind":"halt","steps":6}`,
		sweep.NonHalt: `,"by":"cycler","size":9,"certificate":{"kind":"cycler","start":0,"period":2}`,
	}
	return fmt.Sprintf(`{"v":1,"machine":%q,"status":%q%s}`+"\n", machine, status, rest[status])
}

func fileOf(t *testing.T, lines ...string) string {
	name := filepath.Join(t.TempDir(), "r.jsonl")
	testkit.Must(t, os.WriteFile(name, []byte(strings.Join(lines, "")), 0o600))
	return name
}

// merged returns the machine and status of each best record, sorted, and the problems.
func merged(t *testing.T, names ...string) (best []string, problems error) {
	s, err := Open(t.Context(), names, func(err error) { problems = errors.Join(problems, err) })
	testkit.Must(t, err)
	defer s.Close()
	testkit.Must(t, s.Each(func(r *sweep.Record) { best = append(best, fmt.Sprint(r.Machine.Canonical(), " ", r.Status)) }))
	return slices.Sorted(slices.Values(best)), problems
}

func TestAVerdictOutranksUnknownInEitherOrder(t *testing.T) {
	open := fileOf(t, recordOf("1RB1LB_1LA---", sweep.Unknown), recordOf(testkit.Counter, sweep.Unknown))
	decided := fileOf(t, recordOf("1RB1LB_1LA1RZ", sweep.Halt))
	for _, names := range [][]string{{open, decided}, {decided, open}} {
		if got, err := merged(t, names...); err != nil || !slices.Equal(got, []string{testkit.Counter + " unknown", "1RB1LB_1LA--- halt"}) {
			t.Errorf("%v, %v", got, err)
		}
	}
	if _, err := merged(t, decided, fileOf(t, recordOf("1RB1LB_1LA---", sweep.NonHalt))); !errors.Is(err, ErrConflict) {
		t.Errorf("two verdicts: %v", err)
	}
}

func TestAFileCutAnywhereKeepsItsWholeRecords(t *testing.T) {
	whole, last := recordOf(testkit.Counter, sweep.Unknown), recordOf("1RB1LB_1LA---", sweep.Halt)
	for cut := 1; cut < len(last)-1; cut++ {
		if got, err := merged(t, fileOf(t, whole, last[:cut])); len(got) != 1 || !strings.Contains(fmt.Sprint(err), ErrTorn.Error()) {
			t.Fatalf("cut at %d: %v, %v", cut, got, err)
		}
	}
}

func TestEverySampleOpensWhole(t *testing.T) {
	samples, _ := filepath.Glob(filepath.Join(testkit.Root(), "testdata", "*.jsonl"))
	for _, name := range samples {
		if got, err := merged(t, name); err != nil || len(got) != strings.Count(testkit.Read(t, name), `{"v":`) {
			t.Errorf("%s: %d records, %v", name, len(got), err)
		}
	}
}

func TestACensusKnowsItsOwnFileOfProofs(t *testing.T) {
	a, b, c := recordOf(testkit.Counter, sweep.NonHalt), recordOf(testkit.Bouncer, sweep.NonHalt), recordOf(testkit.Bell, sweep.NonHalt)
	state := Census{Proofs: new(int64(1))}
	proofs, err := OpenProofs(t.Context(), fileOf(t, a), state, nil)
	testkit.Must(t, err)
	added, err := sweep.ParseRecord([]byte(b))
	testkit.Must(t, errors.Join(err, proofs.Keep(&added), proofs.Close()))
	state.ProofsFile = &proofs.Fingerprint
	for content, isOwn := range map[string]bool{a + b: true, b + a: true, a + b + c: true, a: false, a + c: false, c + b: false, "": false} {
		again, err := OpenProofs(t.Context(), fileOf(t, content), state, nil)
		if (err == nil) != isOwn {
			t.Errorf("%s: %v", content, err)
		}
		if err == nil {
			testkit.Must(t, again.Close())
		}
	}
}
