package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/sweep/program"
)

// The flags that make up a plan.

const planUsage = "quick, default (if none is given), deep, or stages joined by commas"

func planFlag(flags *pflag.FlagSet, plan *sweep.Plan) {
	*plan = sweep.Default.Plan()
	parsedFlag(flags, plan, "plan", "PLAN", "", planUsage, sweep.ParsePlan)
	_ = flags.SetAnnotation("plan", choicesKey, planWords())
}

func planWords() []string {
	var words []string
	for _, preset := range sweep.Presets() {
		words = append(words, string(preset))
	}
	for _, s := range sweep.Strategies() {
		words = append(words, string(s))
	}
	return words
}

// planner reads plans once every flag is known, since they may name the programs of --strategy.
type planner struct{ programs []string }

func strategyFlag(flags *pflag.FlagSet) *planner {
	p := new(planner)
	flags.StringArrayVar(&p.programs, "strategy", nil, "make a program of your own a stage, as `NAME=COMMAND`; it may be given several times")
	return p
}

// parse also warns of a budget that cannot be honoured.
func (p *planner) parse(log *logger, o sweep.Options, texts ...string) ([]sweep.Plan, error) {
	var own []*sweep.Own
	for _, text := range p.programs {
		name, command, isNamed := strings.Cut(text, "=")
		if !isNamed {
			return nil, usagef("--strategy takes NAME=COMMAND, and not %.60q", text)
		}
		strategy, err := program.New(sweep.Strategy(name), command, log)
		if err != nil {
			return nil, usageError{err}
		}
		own = append(own, strategy)
	}
	if _, err := sweep.ParsePlanWith(string(sweep.Quick), own...); err != nil {
		return nil, usagef("--strategy: %w", err)
	}
	plans := make([]sweep.Plan, len(texts))
	for i, text := range texts {
		var err error
		if plans[i], err = sweep.ParsePlanWith(text, own...); err != nil {
			return nil, usagef("--plan: %w", err)
		}
	}
	stages := slices.Concat(plans...)
	warnOfUnboundedSolver(log, o, stages)
	for _, strategy := range own {
		if !slices.ContainsFunc(stages, func(s sweep.Stage) bool { return s.Own == strategy }) {
			return nil, usagef("no plan has the strategy %s; name it, as in --plan %[1]s:1-8", strategy.Name)
		}
	}
	return plans, nil
}

func warnOfUnboundedSolver(log *logger, o sweep.Options, stages []sweep.Stage) {
	for _, stage := range stages {
		if stage.Budget > 0 && !stage.CountsWork(o) {
			under := "--solver"
			if stage.Own != nil {
				under = "--strategy"
			}
			log.warn(fmt.Errorf("%v: @N cannot be honoured under %s, whose work cannot be counted; bound it with --timeout", stage, under))
		}
	}
}
