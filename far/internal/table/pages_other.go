//go:build !linux

package table

func preferHugePages[T any]([]T) {}
