package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/farsearch/farsearch/internal/base/count"
	"github.com/farsearch/farsearch/internal/base/pattern"
	"github.com/farsearch/farsearch/internal/base/suggest"
	"github.com/farsearch/farsearch/sat"
	"github.com/farsearch/farsearch/work"
)

// Stage runs one strategy at the sizes Lo to Hi, in rising order. Sizes that
// count steps double, and others go up by one.
type Stage struct {
	Strategy Strategy
	Lo, Hi   Size
	// Budget bounds the work at each size, in the strategy's own units. 0 means none.
	Budget work.Units

	// Plain and Solver do for one mitm stage what [Options.PlainMitM] and [Options.Solver] do for all.
	// The solver is a command, or [Gini].
	Plain  bool
	Solver string
	// Own is the strategy, if it is not one of ours.
	Own *Own
}

// Gini names the embedded solver.
const Gini = "gini"

// Plan is a list of stages. A machine leaves it at the first that decides it.
type Plan []Stage

// Preset names a plan.
type Preset string

// The presets. docs/benchmarks.md has the yields and costs behind their order.
const (
	Quick   Preset = "quick"
	Default Preset = "default"
	Deep    Preset = "deep"
)

const (
	quickStages   = "halt:300,cycler:300,translated:300,backward:30@300,bouncer:2000,halt:2000,cycler:2000,translated:2000"
	defaultStages = "halt:300,cycler:300,translated:300,backward:30@300,bouncer:2000,window:3," +
		"halt:10000,cycler:10000,translated:10000,bouncer:20000,window:12,rules:1,summary:1,weighted:1@1000000,bouncer:250000," +
		"recursion:1,halt:1000000,cycler:1000000,translated:1000000,rules:2,lazy:5-7@300,lazy:10@500,summary:2,rules:4,recursion:3," +
		"weighted:3@3000000,summary:4@12000000,rules:5@6200000,halt:50000000,cycler:50000000,translated:50000000"
	deepStages = defaultStages + ",weighted:3,lazy:6-8@10000,summary:4,rules:6,recursion:5,weighted:5,lazy:9-10@300000," +
		"halt:1000000000,cycler:1000000000,translated:1000000000,summary:8@2700000000"
)

var presets = map[Preset]string{Quick: quickStages, Default: defaultStages, Deep: deepStages}

// Presets returns every preset, the cheapest first.
func Presets() []Preset { return []Preset{Quick, Default, Deep} }

// Plan returns the preset's stages.
func (p Preset) Plan() Plan {
	plan, _ := ParsePlan(presets[p]) // a test holds every preset to be valid
	return plan
}

// ParsePlan reads presets and stages joined by commas. A stage is NAME, NAME:SIZE or NAME:LO-HI, and
// may go on with @BUDGET. One of mitm may end with +plain and +solver=COMMAND. A number may be written as 1e6 or 50M.
func ParsePlan(text string) (Plan, error) { return ParsePlanWith(text) }

// ParsePlanWith is [ParsePlan] for a plan that may also name some strategies of the caller's own.
func ParsePlanWith(text string, own ...*Own) (Plan, error) {
	for i, o := range own {
		if err := o.validate(own[:i]); err != nil {
			return nil, err
		}
	}
	var plan Plan
	for part := range strings.SplitSeq(text, ",") {
		part = strings.TrimSpace(part)
		if _, ok := presets[Preset(part)]; ok {
			plan = append(plan, Preset(part).Plan()...)
			continue
		}
		stage, err := parseStage(part, own)
		if err != nil {
			return nil, fmt.Errorf("stage %.60q: %w", part, err)
		}
		plan = append(plan, stage)
	}
	return plan, nil
}

// option begins at a plus that is no part of a number, as in 1e+6, or of a command, as in c++.
var option = pattern.Lazy(`\+[A-Za-z]`)

func parseStage(text string, own []*Own) (Stage, error) {
	starts := option().FindAllStringIndex(text, -1)
	var options []string
	for _, at := range slices.Backward(starts) {
		options = append(options, text[at[0]+1:])
		text = text[:at[0]]
	}
	stage, err := parseSizes(text, own)
	for _, o := range options {
		err = cmp.Or(err, stage.setOption(o))
	}
	if err != nil {
		return stage, err
	}
	return stage, stage.validate()
}

func (s *Stage) setOption(text string) error {
	switch solver, namesSolver := strings.CutPrefix(text, "solver="); {
	case text == "plain":
		s.Plain = true
	case namesSolver && solver != "":
		s.Solver = solver
	default:
		return fmt.Errorf("+%.30s is neither +plain nor +solver=COMMAND", text)
	}
	return nil
}

// solver returns the stage's, or else the one given. That is nil for gini.
func (s Stage) solver(otherwise sat.Command) (sat.Command, error) {
	switch s.Solver {
	case "":
		return otherwise, nil
	case Gini:
		return nil, nil
	}
	return sat.ParseCommand(s.Solver)
}

// CountsWork reports whether all of the stage's work is counted, which that of another program cannot be.
func (s Stage) CountsWork(o Options) bool {
	solver, _ := s.solver(o.Solver)
	return s.Own == nil && (s.Strategy != MitM || solver == nil)
}

// entry returns nil if there is no such strategy.
func (s Stage) entry() *strategy {
	if s.Own != nil {
		return s.Own.entry()
	}
	return findStrategy(s.Strategy)
}

func parseSizes(text string, own []*Own) (Stage, error) {
	text, budget, hasBudget := strings.Cut(text, "@")
	name, sizes, hasSizes := strings.Cut(text, ":")
	stage := Stage{Strategy: Strategy(name)}
	if i := slices.IndexFunc(own, func(o *Own) bool { return o.Name == stage.Strategy }); i >= 0 {
		stage.Own = own[i]
	}
	if s := stage.entry(); s != nil {
		stage.Lo, stage.Hi = s.lo, s.hi
	}
	var bad error
	number := func(text string) int64 {
		n, ok := count.Parse(text)
		if !ok || n < 1 {
			bad = fmt.Errorf("%.30q is not a whole number from 1 up, %s", text, count.Forms)
		}
		return n
	}
	if lo, hi, isRange := strings.Cut(sizes, "-"); isRange {
		stage.Lo, stage.Hi = Size(number(lo)), Size(number(hi))
	} else if hasSizes {
		stage.Lo = Size(number(lo))
		stage.Hi = stage.Lo
	}
	if hasBudget {
		stage.Budget = work.Units(number(budget))
	}
	return stage, bad
}

func (s Stage) validate() error {
	known := s.entry()
	switch {
	case known == nil:
		return fmt.Errorf("no such strategy; there are %v, and the presets quick, default and deep%s", Strategies(),
			suggest.Name(string(s.Strategy), append(Strategies(), Strategy(Quick), Strategy(Default), Strategy(Deep))))
	case s.Lo > s.Hi:
		return errors.New("the range runs backwards")
	case s.Lo < 1 || s.Hi > known.most:
		return fmt.Errorf("the size of %s is from 1 to %d", s.Strategy, known.most)
	case s.Strategy != MitM && (s.Plain || s.Solver != ""):
		return errors.New("+plain and +solver are for mitm")
	case s.Own != nil:
		return s.Own.validate(nil)
	}
	_, err := s.solver(nil)
	return err
}

// String returns the stage as [ParsePlan] reads it.
func (s Stage) String() string {
	text := fmt.Sprintf("%s:%d", s.Strategy, s.Lo)
	if s.Hi != s.Lo {
		text += fmt.Sprintf("-%d", s.Hi)
	}
	if s.Budget != 0 {
		text += fmt.Sprintf("@%d", s.Budget)
	}
	if s.Plain {
		text += "+plain"
	}
	if s.Solver != "" {
		text += "+solver=" + s.Solver
	}
	return text
}

// String returns the plan as [ParsePlan] reads it.
func (p Plan) String() string {
	stages := make([]string, len(p))
	for i, s := range p {
		stages[i] = s.String()
	}
	return strings.Join(stages, ",")
}
