package main

import (
	"encoding/json"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/farsearch/farsearch/internal/testkit"
)

func TestADVFNamesMachinesByTheirPlaceInTheList(t *testing.T) {
	list := write(t, "list.txt", "1RB1LB_1LA---\n"+testkit.Counter+"\n"+testkit.Antihydra+"\n1RB1RC_0LA0RA_0LB---\n")
	results := write(t, "r.jsonl", succeed(t, "decide", "--plan", "halt:10,lazy:1-6", "--shard", "1/2", list)+
		succeed(t, "decide", "--plan", "halt:10,lazy:1-6", "--shard", "0/2", list))
	for _, format := range []string{"dvf10", "dvf11", "json", "bbchallenge-json"} {
		o := expect(t, exitOK, "2 exported, 1 skipped", "export", "--format", format, results)
		if !strings.Contains(o.err, "skipped 1RB1LB_1LA---") {
			t.Errorf("%s does not name the proof that it skipped: %s", format, o.err)
		}
		if got := succeed(t, "verify", "--machines", list, write(t, "proofs", o.out)); !strings.HasPrefix(got, "2 certificates accepted") {
			t.Errorf("%s: %s", format, got)
		}
	}
	if got := succeed(t, "export", "--format", "index", results); got != "\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x03" {
		t.Errorf("the index is %x", got)
	}
	lie := write(t, "lie.jsonl", strings.ReplaceAll(testkit.Read(t, results), "[[0,1],[0,0]]", "[[0,0]]"))
	expect(t, exitFailure, "not exported", "export", "--format", "json", lie)
}

func TestOtherPeoplesDVFs(t *testing.T) {
	machines := testkit.Data(t, "dvf/machines.txt")
	verify := func(code exitCode, message, content string) string {
		return expect(t, code, message, "verify", "--machines", machines, write(t, "f.dvf", content)).out
	}
	for _, name := range []string{"dvf/type10.dvf", "dvf/type11.dvf"} {
		good := testkit.Read(t, testkit.Data(t, name))
		verify(exitOK, "", good)
		if got := verify(exitOK, "header counts 2", good+good[4:]); !strings.HasPrefix(got, "4 certificates accepted") {
			t.Errorf("with a stale count and repeated IDs: %s", got)
		}
		with := func(at int, b string) string { return good[:at] + b + good[at+len(b):] }
		verify(exitUsage, "entry 2 (ID 1): the file is truncated", good[:len(good)-1])
		verify(exitUsage, "entry 1 (ID 0): its length", with(12, "\xff"))
		verify(exitUsage, "entry 1 (ID 9)", with(7, "\x09"))
		verify(exitFailure, "type 3", with(11, "\x03"))
		verify(exitFailure, "entry 1 (ID 0): "+testkit.Counter+": rejected", with(16, "\x01"))
		expect(t, exitUsage, "--machines", "verify", testkit.Data(t, name))
	}
	// The NFA is checked as given, though its DFA could be completed to a good one.
	good := testkit.Read(t, testkit.Data(t, "dvf/type11.dvf"))
	verify(exitFailure, "right rule", good[:27]+"\x00"+good[28:])
}

func TestThePythonCheckerAgreesWithOurs(t *testing.T) {
	needTool(t, "python3")
	results := testkit.Read(t, sample) + succeed(t, "decide", "--plan", "lazy", "1RB2LA1RA_2LA2RB---") +
		succeed(t, "decide", "--setting", "family=runs,block=20,modulus=4,recent=6,direction=L", "1LB1RA_1RC0LC_1RD0LA_1RE---_0RA1RF_0RB0RD")
	exported := succeed(t, "export", "--format", "json", write(t, "r.jsonl", results))
	check := func(code exitCode, content string) {
		t.Helper()
		path := write(t, "proofs.json", content)
		if o := runCommand(t, exec.Command("python3", "../../examples/check_proofs.py", path)); o.code != code || strings.HasPrefix(o.out, "0 accepted") != (code != exitOK) {
			t.Errorf("the Python checker: %+v", o)
		}
		expect(t, code, "", "verify", path)
	}
	check(exitOK, exported)

	type proof struct {
		Machine   string              `json:"machine"`
		Direction string              `json:"direction"`
		DFA       [][]int             `json:"dfa"`
		NFA       [][]json.RawMessage `json:"nfa"`
		Accepted  []int               `json:"accepted"`
		Steady    []int               `json:"steady_state"`
	}
	var spoiled []proof
	for _, spoil := range []func(*proof){
		func(p *proof) { p.DFA[0][0] = 1 },
		func(p *proof) { p.NFA[0][0] = json.RawMessage("[]") },
		func(p *proof) { p.NFA[1][len(p.NFA[1])-1] = json.RawMessage("[]") },
		func(p *proof) { p.Accepted = slices.Insert(p.Accepted, 0, 0) },
		func(p *proof) { p.Steady = []int{} },
		func(p *proof) { p.Direction = map[string]string{"L": "R", "R": "L"}[p.Direction] },
	} {
		var proofs []proof
		testkit.Must(t, json.Unmarshal([]byte(exported), &proofs))
		if large := proofs[len(proofs)-1]; len(large.DFA) < 10_000 {
			t.Fatalf("the large proof has %d states", len(large.DFA))
		}
		for _, p := range []proof{proofs[0], proofs[len(proofs)-1]} {
			spoil(&p)
			spoiled = append(spoiled, p)
		}
	}
	text, err := json.Marshal(spoiled)
	testkit.Must(t, err)
	check(exitFailure, string(text))
}

func TestGraphvizRendersDot(t *testing.T) {
	needTool(t, "dot")
	if o := runCommand(t, exec.Command("dot", "-Tsvg", write(t, "g.dot", succeed(t, "export", "--format", "dot", sample)))); o.code != 0 || !strings.Contains(o.out, ">1D</text>") {
		t.Errorf("%.500v", o)
	}
}

func TestCadicalAgreesWithMitMOnDIMACS(t *testing.T) {
	needTool(t, "cadical")
	answers := map[exitCode]bool{}
	for _, size := range []string{"1", "3", "4", "5", "6"} {
		code := runCommand(t, exec.Command("cadical", write(t, "f.cnf", succeed(t, "export", "--format", "dimacs", "--size", size, testkit.Counter)))).code
		proved := strings.Contains(succeed(t, "decide", "--plan", "mitm:"+size, testkit.Counter), "nonhalt")
		if answers[code] = true; code != map[bool]exitCode{true: 10, false: 20}[proved] {
			t.Errorf("size %s: cadical exits with %d, and proved is %v", size, code, proved)
		}
	}
	if len(answers) != 2 {
		t.Errorf("cadical's answers: %v", answers)
	}
}

func TestAForgedFARProofGetsThroughNoExportAndNoPage(t *testing.T) {
	honest := succeed(t, "decide", "--plan", "lazy:2", testkit.Counter)
	forged := write(t, "forged.jsonl", strings.ReplaceAll(honest, testkit.Counter, fourStates))
	for _, format := range []string{"json", "bbchallenge-json", "dvf10", "dvf11", "dot", "index"} {
		o := expect(t, exitFailure, "rejected", "export", "--format", format, forged)
		if !strings.Contains(o.err, " 0 exported") {
			t.Errorf("%s: %s", format, o.err)
		}
	}
	if o := expect(t, exitFailure, "rejected", "show", "--results", forged, fourStates); strings.Contains(o.out, "nonhalt") {
		t.Errorf("it shows %.200s", o.out)
	}
	// A DVF of this type holds only the DFA, and takes its machine from the list.
	proofs := write(t, "proofs.dvf", succeed(t, "export", "--format", "dvf10", write(t, "honest.jsonl", honest)))
	succeed(t, "verify", "--machines", write(t, "right.txt", testkit.Counter+"\n"), proofs)
	expect(t, exitFailure, "rejected", "verify", "--machines", write(t, "wrong.txt", fourStates+"\n"), proofs)
}
