package table

import (
	"fmt"
	"io"
	"time"

	"github.com/farsearch/farsearch/sweep"
)

// WriteTimes writes what each stage of a plan took, and what that is for each machine that it decided.
func WriteTimes(w io.Writer, times []sweep.StageTime) error {
	var total time.Duration
	for _, t := range times {
		total += t.Time
	}
	var rows []string
	for _, t := range times {
		each := "-"
		if t.Decided > 0 {
			each = fmt.Sprintf("%.3g", 1000*t.Time.Seconds()/float64(t.Decided))
		}
		share := 100 * float64(t.Time) / float64(max(total, 1))
		rows = append(rows, fmt.Sprintf("%v\t%d\t%d\t%.3f\t%.1f%%\t%s", t.Stage, t.Machines, t.Decided, t.Time.Seconds(), share, each))
	}
	_, err := io.WriteString(w, columns("stage\tmachines\tdecided\tseconds\tshare\tms for each decided", rows))
	return err
}
