// Package count reads whole numbers as people write them: 1000000, 1_000_000, 1e6, 2.5e6 or 50M.
package count

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Forms is for a message about a count that cannot be read.
const Forms = "such as 1000, 1e6 or 50M"

var short = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d{1,19}(?:_\d{3}){0,6}(?:\.\d{1,19})?)(?:[eE]\+?(\d{1,2})|([kKMGBT]))?$`)
})

// powers has the suffixes, which are powers of ten. B is a billion.
var powers = map[string]string{"k": "3", "K": "3", "M": "6", "G": "9", "B": "9", "T": "12"}

// Parse returns false unless the text is exactly a whole number that fits.
func Parse(text string) (int64, bool) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n, true
	}
	parts := short().FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	n, ok := new(big.Rat).SetString(strings.ReplaceAll(parts[1], "_", "") + "e0" + parts[2] + powers[parts[3]])
	if !ok || !n.IsInt() || !n.Num().IsInt64() {
		return 0, false
	}
	return n.Num().Int64(), true
}

// ParseShare reads I/N, with I from 0 to N-1.
func ParseShare(text string) (index, of int64, ok bool) {
	before, after, _ := strings.Cut(text, "/")
	index, okIndex := Parse(before)
	of, okOf := Parse(after)
	return index, of, okIndex && okOf && 0 <= index && index < of
}
