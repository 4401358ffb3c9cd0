//go:build !amd64 || purego

package sprint

import "github.com/farsearch/farsearch/internal/check/short"

const hasLanes = false

func race(*heat, *[Lanes]short.Claim) { panic("sprint: there is no vector unit") }
