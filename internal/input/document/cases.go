package document

// Machines whose rules each have a name, as in "A0: 1RB" and in BusyCoq's match
// on a state and a symbol; and Coq-BB5's makeTM. Each may take several rows.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/internal/input/notation"
	"github.com/farsearch/farsearch/tm"
)

const namedRulePattern = `([A-Z])(\d)\s*(?::|=|->|→|\s)\s*(\d[LR][A-Z]|[A-Z]\d[LR]|---)`

var (
	makeTM     = pattern.Lazy(`\bmakeTM\b([^),]*)`)
	matchArm   = pattern.Lazy(`\(?([A-Z])\s*,\s*S?(\d)\)?\s*=>\s*(?:(None)|Some\s*\(\s*S?(\d)\s*,\s*([LR])\s*,\s*([A-Z])\s*\))`)
	anyArm     = pattern.Lazy(`\b[A-Z]\s*,\s*S?\d\)?\s*=>`)
	namedRule  = pattern.Lazy(namedRulePattern)
	namedRules = pattern.Lazy(`^[\s,;|]*(?:` + namedRulePattern + `[\s,;|]*)+$`)
)

// cases gathers a definition.
type cases struct {
	*output
	since int64
	call  string // an unfinished makeTM
	rules map[tm.Slot]string
}

func (c *cases) isOpen() bool { return c.call != "" || len(c.rules) > 0 }

// take reports whether a row is a definition, or a part of one.
func (c *cases) take(next row, isCoq bool) bool {
	if c.call != "" {
		next = row{c.call + " " + next.text, c.since}
		c.call = ""
	}
	if strings.Contains(next.text, "=>") && anyArm().MatchString(next.text) {
		c.takeArms(next)
		return true
	}
	if before, _ := notation.CutComment(next.text); !isCoq && namedRules().MatchString(before) {
		for _, named := range namedRule().FindAllStringSubmatch(before, -1) {
			c.takeRule(named[1][0], named[2][0], notation.RulesOf(named[3])[0], next.line)
		}
		return true
	}
	if strings.TrimSpace(next.text) != "" {
		c.close()
	}
	return strings.Contains(next.text, "makeTM") && c.takeCalls(next)
}

func (c *cases) takeCalls(next row) (taken bool) {
	text := next.text
	for _, at := range makeTM().FindAllStringSubmatchIndex(text, -1) {
		before, rules, after := text[:at[0]], text[at[2]:at[3]], text[at[1]:]
		if after == "" && len(text) < file.MaxLine && strings.HasSuffix(strings.TrimSpace(before), "(") {
			c.call = "(" + text[at[0]:]
			c.since = next.line
			return true
		}
		if more, _, _ := strings.Cut(after, ")"); strings.HasPrefix(more, ",") && notation.IsMachineLike(more) {
			rules += more // a comma among the rules
		}
		rules = strings.ReplaceAll(rules, "None", notation.Halt)
		// With no rule after it, the name is being defined or unfolded.
		if notation.IsMachineLike(rules) {
			c.reportCall(rules, next.line)
			taken = true
		}
	}
	return taken
}

func (c *cases) reportCall(rules string, line int64) {
	f := notation.FindRules(rules)
	switch {
	case len(f.Errors) > 0:
		c.fail(line, f.Errors[0])
		return
	case !notation.InAlphabet(strings.Join(strings.Fields(rules), "")):
		c.fail(line, fmt.Errorf("%.80q has more than rules like BR1 or None", rules))
		return
	case len(f.Machines) == 1 && notation.Whole(f.Machines...):
		f.Machines[0] = f.Machines[0].Canonical() // Coq-BB5 defines HR1 as None
	}
	f.Packed = true // it is all that was written, and no scrap
	c.report(f, spot{line: line})
}

func (c *cases) takeArms(next row) {
	arms := matchArm().FindAllStringSubmatch(next.text, -1)
	if len(arms) != len(anyArm().FindAllString(next.text, -1)) {
		c.fail(next.line, fmt.Errorf("a case is not like %q or %q", "A, 0 => Some (1, R, B)", "A, 1 => None"))
	}
	for _, arm := range arms {
		rule := arm[4] + arm[5] + arm[6]
		if arm[3] != "" {
			rule = notation.Halt
		}
		c.takeRule(arm[1][0], arm[2][0], rule, next.line)
	}
}

// takeRule begins a new machine when a name comes again.
func (c *cases) takeRule(state, symbol byte, rule string, line int64) {
	slot := tm.Slot{State: tm.State(state - 'A'), Read: tm.Symbol(symbol - '0')}
	if _, again := c.rules[slot]; again {
		c.close()
	}
	if c.rules == nil {
		c.rules = map[tm.Slot]string{}
		c.since = line
	}
	c.rules[slot] = rule
}

func (c *cases) close() {
	if c.call != "" {
		c.call = ""
		c.fail(c.since, errors.New(`"(makeTM" is never closed`))
	}
	if len(c.rules) == 0 {
		return
	}
	rules, symbols := c.table()
	c.rules = nil
	m, err := notation.FromRules(rules, symbols)
	if at := slices.Index(rules, ""); at >= 0 {
		err = fmt.Errorf("there is no rule for %v", tm.Slot{State: tm.State(at / symbols), Read: tm.Symbol(at % symbols)})
	}
	c.reportBlock(m, err, rules, c.since)
}

// table returns the rules in order, with "" for any that is missing.
func (c *cases) table() (rules []string, symbols int) {
	states := 0
	for slot := range c.rules {
		states = max(states, int(slot.State)+1)
		symbols = max(symbols, int(slot.Read)+1)
	}
	rules = make([]string, states*symbols)
	for slot, rule := range c.rules {
		rules[int(slot.State)*symbols+int(slot.Read)] = rule
	}
	return rules, symbols
}

// reportBlock hands on the machine that some rows make, or why they make none.
func (o *output) reportBlock(m tm.Machine, err error, rules []string, line int64) {
	f := notation.Finding{Text: strings.Join(rules, " "), Packed: true}
	if err != nil {
		f.Errors = []error{err}
	} else {
		f.Machines = []tm.Machine{m}
	}
	o.report(f, spot{line: line})
}
