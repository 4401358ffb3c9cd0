package results

// A census that begins from some machines, as one does that carries another on.

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/tm"
)

// Origin says what a census began from.
type Origin struct {
	Machines int64 `json:"machines"`
	// Digest tells those machines, and the totals that came with them, from any others.
	Digest string `json:"digest"`
	// Plans are those of the censuses that it carries on, from the first.
	Plans []string `json:"plans,omitempty"`
	// Listed counts the machines that the first began from, or is 0 if that took a whole space.
	Listed int64 `json:"listed,omitempty"`
	// Lacks is what was missing from those machines.
	Lacks []string `json:"lacks,omitempty"`
}

func (o *Origin) String() string {
	if o == nil {
		return ""
	}
	return fmt.Sprintf("%s with the digest %s", Count(o.Machines, "machine"), o.Digest)
}

// Below returns the start of a census of the trees below some machines, which have some gaps.
// If they are the holdouts of a complete census, it takes over what that has decided.
func Below(o census.Options, earlier *Joined, lacks Gaps) Census {
	start := Census{Subject: SubjectOf(o)}
	start.Version = rootsVersion
	start.Shape = commonShape(o.Roots)
	start.From = &Origin{Machines: int64(len(o.Roots)), Listed: int64(len(o.Roots)), Lacks: lacks.lines()}
	var carried census.Tally
	if earlier != nil {
		start.Shape, start.First = earlier.Shape, earlier.First
		start.From.Listed = 0
		if earlier.From != nil {
			start.From.Listed = earlier.From.Listed
			start.From.Plans = slices.Clone(earlier.From.Plans)
		}
		start.From.Plans = append(start.From.Plans, earlier.Plan)
		carried = census.Tally{Rows: earlier.Rows, Longest: earlier.Longest, Busiest: earlier.Busiest}
	}
	// Shards add up, so just one of them holds the earlier totals.
	if o.Shard.Index == 0 {
		start.Tally = carried
	}
	digest := sha256.New()
	digest.Write(strictjson.Append(strictjson.Append(nil, start.From), carried))
	for _, m := range o.Roots {
		digest.Write([]byte(m.String() + "\n"))
	}
	start.From.Digest = fmt.Sprintf("%.8x", digest.Sum(nil))
	return start
}

// commonShape is "" if the machines have several.
func commonShape(machines []tm.Machine) string {
	if len(machines) == 0 || slices.ContainsFunc(machines, func(m tm.Machine) bool { return m.Shape() != machines[0].Shape() }) {
		return ""
	}
	return machines[0].Shape().String()
}

// history says what a census that began from some machines is a census of, and which plans made it.
func (c *Census) history() []string {
	if c.From == nil {
		return nil
	}
	of := "the trees below " + Count(c.From.Listed, "machine")
	if c.From.Listed == 0 && len(c.From.Plans) > 0 {
		of = c.space()
	}
	plans := ""
	for _, plan := range c.From.Plans {
		plans += fmt.Sprintf("%q, then ", planName(plan))
	}
	return []string{fmt.Sprintf("a census of %s, by the plan %s%q", of, plans, planName(c.Plan))}
}

func (c *Census) space() string {
	if c.First != "" {
		return c.Shape + ", beginning " + c.First
	}
	return c.Shape
}
