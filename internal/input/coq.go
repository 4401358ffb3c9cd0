package input

// Machines in Coq files: Coq-BB5's makeTM, and BusyCoq's match on a state and a
// symbol. BusyCoq's strings are in the standard form, and need nothing here.
// Rules that each have their name, as in "A0: 1RB", are gathered as the cases of a match are.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

const namedRulePattern = `([A-Z])(\d)\s*(?::|=|->|→|\s)\s*(\d[LR][A-Z]|[A-Z]\d[LR]|---)`

var (
	coqSentence = pattern(`^\s*(?:(?:From \S+ )?Require |(?:Definition|Fixpoint|Notation) \S.*:=|(?:Lemma|Theorem) [\w']+.*:|Module \w+\.|Proof\.|Qed\.)`)
	makeTM      = pattern(`\bmakeTM\b([^),]*)`)
	matchArm    = pattern(`\(?([A-Z])\s*,\s*S?(\d)\)?\s*=>\s*(?:(None)|Some\s*\(\s*S?(\d)\s*,\s*([LR])\s*,\s*([A-Z])\s*\))`)
	namedRule   = pattern(namedRulePattern)
	namedRules  = pattern(`^[\s,;|]*(?:` + namedRulePattern + `[\s,;|]*)+$`)
	anyArm      = pattern(`\b[A-Z]\s*,\s*S?\d\)?\s*=>`)
)

// coq gathers a definition, which may take several lines.
type coq struct {
	*list
	inCoq bool
	since int64
	call  string // an unfinished makeTM
	arms  map[tm.Slot]string
}

func (c *coq) take(text string, line int64) bool {
	if strings.HasPrefix(text, "```") {
		c.inCoq = false
	} else if coqSentence().MatchString(text) {
		c.inCoq, c.document = true, true
	}
	if c.call != "" {
		text, line, c.call = c.call+" "+text, c.since, ""
	}
	if strings.Contains(text, "=>") && anyArm().MatchString(text) {
		c.takeArms(text, line)
		return true
	}
	if before, _ := cutComment(text); !c.inCoq && namedRules().MatchString(before) {
		for _, named := range namedRule().FindAllStringSubmatch(before, -1) {
			c.takeArm(named[1][0], named[2][0], rulesOf(named[3])[0], line)
		}
		return true
	}
	if strings.TrimSpace(text) != "" {
		c.flush()
	}
	return strings.Contains(text, "makeTM") && c.takeCalls(text, line)
}

func (c *coq) takeCalls(text string, line int64) bool {
	taken := false
	for _, at := range makeTM().FindAllStringSubmatchIndex(text, -1) {
		if at[1] == len(text) && len(text) < MaxLine && strings.HasSuffix(strings.TrimSpace(text[:at[0]]), "(") {
			c.call, c.since = "("+text[at[0]:], line
			return true
		}
		if rest := text[at[1]:]; strings.HasPrefix(rest, ",") && machineLike().MatchString(strings.Split(rest, ")")[0]) {
			at[3] += len(strings.Split(rest, ")")[0]) // a comma among the rules
		}
		// With no rule after it, the name is being defined or unfolded.
		if rules := strings.ReplaceAll(text[at[2]:at[3]], "None", haltRule); machineLike().MatchString(rules) {
			var f finding
			if words := splitWords(strings.Join(strings.Fields(rules), " ")); len(words) > 0 {
				f = readRules(words).finding()
			}
			if len(f.machines) > 0 && !inAlphabet(strings.Join(strings.Fields(rules), "")) {
				f = finding{errors: []error{fmt.Errorf("%.80q has more than rules like BR1 or None", rules)}}
			} else if len(f.machines) == 1 && isWhole(f.machines) {
				f.machines[0] = f.machines[0].Canonical() // Coq-BB5 defines HR1 as None
			}
			c.report(f, spot{line: line})
			taken, c.inCoq, c.document = true, true, true
		}
	}
	return taken
}

func (c *coq) takeArms(text string, line int64) {
	arms := matchArm().FindAllStringSubmatch(text, -1)
	if len(arms) != len(anyArm().FindAllString(text, -1)) {
		c.fail(line, fmt.Errorf("a case is not like %q or %q", "A, 0 => Some (1, R, B)", "A, 1 => None"))
	}
	for _, arm := range arms {
		rule := arm[4] + arm[5] + arm[6]
		if arm[3] != "" {
			rule = haltRule
		}
		c.takeArm(arm[1][0], arm[2][0], rule, line)
	}
}

// takeArm begins a new machine when a case comes again.
func (c *coq) takeArm(state, symbol byte, rule string, line int64) {
	slot := tm.Slot{State: tm.State(state - 'A'), Read: tm.Symbol(symbol - '0')}
	if _, again := c.arms[slot]; again {
		c.flush()
	}
	if c.arms == nil {
		c.arms, c.since = map[tm.Slot]string{}, line
	}
	c.arms[slot] = rule
}

func (c *coq) flush() {
	if c.call != "" {
		c.call = ""
		c.fail(c.since, fmt.Errorf("%q is never closed", "(makeTM"))
	}
	arms := c.arms
	if c.arms = nil; len(arms) == 0 {
		return
	}
	var shape tm.Shape
	for slot := range arms {
		shape = tm.Shape{States: max(shape.States, int(slot.State)+1), Symbols: max(shape.Symbols, int(slot.Read)+1)}
	}
	rules := make([]string, shape.States*shape.Symbols)
	for slot, rule := range arms {
		rules[int(slot.State)*shape.Symbols+int(slot.Read)] = rule
	}
	m, err := build(rules, shape.Symbols)
	if at := slices.Index(rules, ""); at >= 0 {
		err = fmt.Errorf("there is no rule for %v", tm.Slot{State: tm.State(at / shape.Symbols), Read: tm.Symbol(at % shape.Symbols)})
	}
	if err != nil {
		c.fail(c.since, err)
	} else {
		c.report(finding{machines: []tm.Machine{m}}, spot{line: c.since})
	}
}
