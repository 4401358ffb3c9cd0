module github.com/farsearch/farsearch

go 1.26.0

require (
	github.com/bits-and-blooms/bitset v1.30.0
	github.com/go-air/gini v1.0.4
	golang.org/x/sys v0.50.0
)
