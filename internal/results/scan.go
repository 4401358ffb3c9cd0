package results

import (
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/sweep"
)

// Scan yields the records of a results file as they stand, with no merging,
// and a problem in place of each line that is not one.
func Scan(f *input.File) func(func(Scanned, error) bool) {
	return func(yield func(Scanned, error) bool) {
		for line := range input.Lines(f.Reader) {
			if line.Zeros > 0 && !yield(Scanned{}, input.Notice{Err: f.Problem(line.Number, input.ErrZeros)}) {
				return
			}
			r, err := parseLine(line)
			if err != nil {
				err = f.Problem(line.Number, err)
			}
			if (err != nil || r.Status != "") && !yield(Scanned{r, line.Number}, err) {
				return
			}
		}
	}
}

// Scanned is a record and its line.
type Scanned struct {
	sweep.Record
	Line int64
}
