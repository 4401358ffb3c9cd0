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
	// stages says, by ending, which stage gets the credit.
	stages [short.Endings]sweep.Stage
	// Each of those takes horizon steps at least. And the plan is sure to see an ending that comes by
	// then, with at most half that for its period. So the sprint gives no verdict that the plan would not.
	horizon tm.Steps
}

// watched lists the endings that a stage looks for, if it only watches the run.
var watched = map[sweep.Strategy][]short.Ending{
	sweep.Halting:    {short.Halts},
	sweep.Cycler:     {short.Cycles},
	sweep.Translated: {short.Cycles, short.Translates},
}

// openingLength counts the stages at the start of a plan that watch the run, with no budget.
func openingLength(plan sweep.Plan) int {
	for i, stage := range plan {
		if watched[stage.Strategy] == nil || stage.Budget != 0 {
			return i
		}
	}
	return len(plan)
}

// openingOf returns a horizon of 0 if the plan does not begin by looking for all three endings.
func openingOf(plan sweep.Plan) opening {
	o := opening{horizon: sprint.MaxHorizon}
	for _, ending := range []short.Ending{short.Halts, short.Cycles, short.Translates} {
		sees := func(s sweep.Stage) bool { return s.Budget == 0 && slices.Contains(watched[s.Strategy], ending) }
		first := slices.IndexFunc(plan[:openingLength(plan)], sees)
		if first < 0 {
			return opening{}
		}
		var longest sweep.Size
		for _, stage := range plan {
			if sees(stage) {
				longest = max(longest, stage.Hi)
			}
		}
		// A prefilter.Run looks for repeats of the step at the last power of two but one.
		sure := tm.Steps(1) << bits.Len64(uint64(longest)) / 4
		o.stages[ending] = plan[first]
		o.horizon = min(o.horizon, sure, tm.Steps(plan[first].Lo))
	}
	if rest := plan[openingLength(plan):]; len(rest) > 0 && tracesBack(rest[0]) {
		o.stages[short.Unreachable] = rest[0]
	}
	return o
}

// tracesBack reports whether a stage is sure to see whatever [short.Run.Trace] does.
func tracesBack(s sweep.Stage) bool {
	return s.Strategy == sweep.Backward && s.Lo >= short.MaxTraced && (s.Budget == 0 || s.Budget >= short.MaxTraced)
}

// afterSprint returns the plan for the machines that the sprint leaves. Few of those end
// in the rest of the opening, so the cheap stages that follow it go before it.
func afterSprint(plan sweep.Plan) sweep.Plan {
	const cheap = 2000
	if openingOf(plan).horizon < sprint.MaxHorizon {
		return plan
	}
	length := openingLength(plan)
	end := length
	for end < len(plan) && plan[end].Hi <= cheap && (plan[end].Strategy == sweep.Backward || plan[end].Strategy == sweep.Bouncer) {
		end++
	}
	return slices.Concat(plan[length:end], plan[:length], plan[end:])
}
