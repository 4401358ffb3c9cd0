package sweep

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/farsearch/farsearch/tm"
)

// Count is a whole number of any size, as decimal digits with no leading zero. The empty Count is none.
type Count string

const (
	// maxPlain is the largest count that JSON has as a number. Past it, some readers would round.
	maxPlain Count = "9007199254740992"
	// maxDigits is more than any checker gives.
	maxDigits = 50_000
)

// Compare returns -1, 0 or 1 as c is less than, equal to or greater than other.
func (c Count) Compare(other Count) int {
	return cmp.Or(cmp.Compare(len(c), len(other)), cmp.Compare(c, other))
}

// Int returns the count as an integer, or nil if it is none.
func (c Count) Int() *big.Int {
	n, _ := new(big.Int).SetString(string(c), 10)
	return n
}

// Rounded returns the digits if they are few enough to read, and otherwise their size, as in "about 1.9·10^704".
func (c Count) Rounded() string {
	const readable = 20
	if len(c) <= readable {
		return string(c)
	}
	return fmt.Sprintf("about %c.%c·10^%d", c[0], c[1], len(c)-1)
}

func (c Count) isPlain() bool { return c.Compare(maxPlain) <= 0 }

// parseCount reads a JSON number, or a string of digits.
func parseCount(name string, text []byte) (Count, error) {
	digits := string(text)
	if len(text) > 2 && text[0] == '"' {
		digits = digits[1 : len(digits)-1]
	}
	switch {
	case digits == "null":
		return "", nil
	case len(digits) > maxDigits:
		return "", fmt.Errorf("field %q has more than the limit of %d digits", name, maxDigits)
	case strings.Trim(digits, "0123456789") != "" || len(digits) > 1 && digits[0] == '0':
		return "", fmt.Errorf("field %q cannot be %.40s", name, text)
	}
	return Count(digits), nil
}

// ExactSteps returns the steps of a machine that halts, however many they are.
func (r *Record) ExactSteps() Count {
	if r.LongSteps != "" {
		return r.LongSteps
	}
	return Count(strconv.FormatInt(int64(r.Steps), 10))
}

func (r *Record) setSteps(c Count) {
	n, _ := strconv.ParseInt(string(c), 10, 64) // the largest int64 if it is past that, and 0 if it is none
	r.Steps, r.LongSteps = tm.Steps(n), ""
	if !c.isPlain() {
		r.LongSteps = c
	}
}
