package census

// What the sprint stands in for.

import (
	"math/bits"
	"slices"

	"github.com/farsearch/farsearch/census/internal/sprint"
	"github.com/farsearch/farsearch/internal/check/short"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// opening is what a plan's first stages make of a short run.
type opening struct {
	// stages says, by ending, which stage would see it.
	stages [short.Translates + 1]sweep.Stage
	// Those stages are sure to see an ending that comes by step horizon, with at most half that for its period.
	horizon tm.Steps
}

// openingOf returns a horizon of 0 if the plan does not begin by looking for all three endings.
func openingOf(plan sweep.Plan) opening {
	o := opening{horizon: sprint.MaxHorizon}
	claim := func(ending short.Ending, stage sweep.Stage) {
		if o.stages[ending].Strategy == "" {
			// A prefilter.Run looks for repeats of the step at the last power of two but one.
			o.stages[ending] = stage
			o.horizon = min(o.horizon, 1<<bits.Len64(uint64(stage.Lo))/4)
		}
	}
	for _, stage := range plan {
		switch {
		case stage.Budget != 0:
			return opening{}
		case stage.Strategy == sweep.Halting:
			claim(short.Halts, stage)
		case stage.Strategy == sweep.Cycler:
			claim(short.Cycles, stage)
		case stage.Strategy == sweep.Translated:
			claim(short.Cycles, stage)
			claim(short.Translates, stage)
		default:
			return opening{}
		}
		if o.stages[short.Halts].Strategy != "" && o.stages[short.Translates].Strategy != "" {
			return o
		}
	}
	return opening{}
}

// afterSprint returns the plan for the machines that the sprint leaves. Few of those end in the rest of the opening,
// so a stage of backward reasoning that follows it, which is cheaper, goes first.
func afterSprint(plan sweep.Plan) sweep.Plan {
	next := slices.IndexFunc(plan, func(s sweep.Stage) bool {
		return s.Strategy != sweep.Halting && s.Strategy != sweep.Cycler && s.Strategy != sweep.Translated
	})
	if next < 0 || plan[next].Strategy != sweep.Backward || openingOf(plan).horizon < sprint.MaxHorizon {
		return plan
	}
	return slices.Concat(plan[next:next+1], plan[:next], plan[next+1:])
}
