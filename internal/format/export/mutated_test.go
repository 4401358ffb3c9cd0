package export

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/farsearch/farsearch/internal/coq"
	"github.com/farsearch/farsearch/internal/testkit"
	"github.com/farsearch/farsearch/sweep"
)

var (
	token  = regexp.MustCompile(`\d+|[a-z]+|.`)
	scraps = strings.Split(`|0|00|1|2|7|-0|+0|+0a|+0l|0b+| |  |\t|\u00a0|\u2003| 0 | r| u| s| S| x| f| r0()| r99z| 99999999999999999999|,|,0|^1|^0| .|. |0 |_|()`, "|")
)

// mutated changes a token or two of a record's certificate. Most changes are at the end of some text, where a checker may have stopped reading.
func mutated(random *rand.Rand, line string) string {
	before, certificate, _ := strings.Cut(line, `"certificate":`)
	tokens := token.FindAllString(certificate, -1)
	for range 1 + random.IntN(2) {
		at, scrap := random.IntN(len(tokens)), scraps[random.IntN(len(scraps))]
		switch random.IntN(3) {
		case 0:
			tokens[at] = scrap
		case 1:
			at += max(0, slices.Index(tokens[at:], `"`))
			fallthrough
		default:
			tokens[at] = scrap + tokens[at]
		}
	}
	return before + `"certificate":` + strings.Join(tokens, "")
}

// acceptedMutants returns, by kind, the records that verify accepts among many mutants of the samples.
func acceptedMutants(t *testing.T, tries int) map[sweep.Kind][]sweep.Record {
	samples, err := filepath.Glob(filepath.Join(testkit.Root(), "testdata", "results-v*.jsonl"))
	testkit.Must(t, err)
	random := rand.New(rand.NewPCG(5, 31))
	accepted := map[sweep.Kind][]sweep.Record{}
	for _, name := range samples {
		for line := range strings.Lines(testkit.Read(t, name)) {
			seen := map[string]bool{}
			for i := 0; i < tries && !strings.Contains(line, `"unknown"`); i++ {
				r, err := sweep.ParseRecord([]byte(mutated(random, line)))
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				if err == nil && !seen[string(r.Certificate)] && r.Check(ctx) == nil {
					accepted[r.Certificate.Kind()] = append(accepted[r.Certificate.Kind()], r)
				}
				seen[string(r.Certificate)] = true
				cancel()
			}
		}
	}
	return accepted
}

func TestWhateverIsAcceptedIsExportedOrSkippedByName(t *testing.T) {
	accepted := acceptedMutants(t, testkit.Cases(5000))
	if len(accepted) < 10 {
		t.Errorf("only these kinds have mutants that hold: %v", slices.Collect(maps.Keys(accepted)))
	}
	for _, records := range accepted {
		for _, r := range records {
			for _, format := range Formats() {
				w := NewWriter(io.Discard, format)
				err := errors.Join(w.Add(t.Context(), &r), w.Close())
				if _, skipped := errors.AsType[Misfit](err); !skipped && (err != nil || w.Written != 1) {
					t.Fatalf("%s of %s: %v", format, r.AppendJSON(nil), err)
				}
			}
		}
	}
}

func TestCoqAcceptsWhatVerifyDoes(t *testing.T) {
	testkit.NeedLong(t)
	if _, err := exec.LookPath("coqc"); err != nil {
		t.Skip("coqc is not installed")
	}
	const ofEachKind = 120
	var text bytes.Buffer
	w := NewWriter(&text, Coq)
	for _, records := range acceptedMutants(t, 600) {
		for i := 0; i < len(records); i += 1 + len(records)/ofEachKind {
			if steps := records[i].Steps; steps < 1e5 || steps > coq.MaxRun { // Coq would count the others, for seconds each
				testkit.Must(t, w.Add(t.Context(), &records[i]))
			}
		}
	}
	name := filepath.Join(t.TempDir(), "Mutants.v")
	testkit.Must(t, errors.Join(w.Close(), os.WriteFile(name, text.Bytes(), 0o600)))
	coqc := exec.Command("coqc", name)
	coqc.Dir = filepath.Dir(name) // for its caches
	if out, err := coqc.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

func TestWhatFollowsAHaltNeverReachesCoq(t *testing.T) {
	exported := func(tail string) string {
		const end = `","halts":"C0"`
		for line := range strings.Lines(testkit.Read(t, filepath.Join(testkit.Root(), "testdata", "results-v2.jsonl"))) {
			if strings.Contains(line, end) {
				var text bytes.Buffer
				w := NewWriter(&text, Coq)
				r, err := sweep.ParseRecord([]byte(strings.Replace(line, end, tail+end, 1)))
				testkit.Must(t, errors.Join(err, w.Add(t.Context(), &r), w.Close()))
				return text.String()
			}
		}
		t.Fatal("the sample has no such halt")
		return ""
	}
	for _, tail := range []string{"000000000000", " r", " u", " s r0a 5", " . Axiom false : False."} {
		if exported(tail) != exported("") {
			t.Errorf("%q gives another theorem", tail)
		}
	}
}
