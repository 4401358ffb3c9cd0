//go:build !purego

package sprint

import (
	"golang.org/x/sys/cpu"

	"github.com/farsearch/farsearch/internal/check/short"
)

var hasLanes = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ

// race is [Sprinter.alone] in each lane.
//
//go:noescape
func race(h *heat, claims *[Lanes]short.Claim)
