package dfaenum

// Verdict is a caller's answer about a prefix of a table.
type Verdict uint8

// The verdicts.
const (
	More Verdict = iota // go on to the extensions of this prefix, if any
	Skip                // leave out every extension of this prefix
	Stop                // end the search
)

// Search is the paper's search-dfa. It calls check on each prefix, of length 1
// or more, of each canonical table that has exactly the given number of states
// and δ(0, 0) = 0: shorter prefixes first, then in lexical order. It reports
// whether check said Stop. check must neither keep nor change the prefix.
func Search(states, symbols int, check func(prefix []State) Verdict) bool {
	if states < 1 || symbols < 1 {
		return false
	}
	table := make([]State, states*symbols)
	highest := make([]State, len(table)) // highest[k] is the largest of table[:k+1]
	last := State(states - 1)
	for k := 0; ; {
		verdict := check(table[:k+1])
		switch {
		case verdict == Stop:
			return true
		case verdict == More && k+1 < len(table):
			k++
			table[k] = 0
			// A state must be named before its own row begins.
			if fresh := highest[k-1] + 1; fresh <= last && int(fresh)*symbols == k+1 {
				table[k] = fresh
			}
		default:
			for k > 0 && (table[k] > highest[k-1] || table[k] == last) {
				k--
			}
			if k == 0 {
				return false
			}
			table[k]++
		}
		highest[k] = max(highest[k-1], table[k])
	}
}
