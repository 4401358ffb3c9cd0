package results

// Census files. One is a results file of holdouts, with lines between them that
// each hold the whole state of the census so far. It begins with such a line.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/input"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// censusVersion numbers the form of the line, and the way that a tree is cut into shards, jobs and samples.
const censusVersion = 1

// Subject says what a census is of.
type Subject struct {
	Version int    `json:"census"`
	Shape   string `json:"shape"`
	First   string `json:"first,omitempty"`
	Sample  int64  `json:"sample,omitempty"`
	Seed    uint64 `json:"seed,omitempty"`
	Shard   int64  `json:"shard"`
	Shards  int64  `json:"shards"`
	Plan    string `json:"plan"`
}

// SubjectOf describes a census.
func SubjectOf(o census.Options) Subject {
	s := Subject{Version: censusVersion, Shape: o.Shape.String(), Shard: o.Shard.Index, Shards: max(o.Shard.Count, 1), Plan: o.Decide.Plan.String()}
	if o.First != (tm.Rule{}) {
		s.First = o.First.String()
	}
	if o.Sample > 1 {
		s.Sample, s.Seed = o.Sample, o.Seed
	}
	return s
}

// difference words the first way in which s is another census than want, leaving the shard's number aside. It is empty if there is none.
func (s Subject) difference(want Subject) string {
	number := func(n int64) string { return strconv.FormatInt(n, 10) }
	for _, field := range [][3]string{
		{"shape", s.Shape, want.Shape},
		{"plan", planName(s.Plan), planName(want.Plan)},
		{"--first", s.First, want.First},
		{"--sample", number(max(s.Sample, 1)), number(max(want.Sample, 1))},
		{"--seed", strconv.FormatUint(s.Seed, 10), strconv.FormatUint(want.Seed, 10)},
		{"number of shards", number(s.Shards), number(want.Shards)},
	} {
		if field[1] != field[2] {
			return fmt.Sprintf("another %s: %.1000q, not %.1000q", field[0], field[1], field[2])
		}
	}
	return ""
}

func planName(stages string) string {
	for _, preset := range []sweep.Preset{sweep.Quick, sweep.Default, sweep.Deep} {
		if stages == preset.Plan().String() {
			return string(preset)
		}
	}
	return stages
}

// Census is a line of a census file.
type Census struct {
	Subject
	census.State
}

func parseCensus(text []byte) (*Census, error) {
	c := new(Census)
	err := strictjson.Unmarshal(text, c)
	switch {
	case c.Version > censusVersion:
		return nil, fmt.Errorf("the census has version %d, and this release reads up to %d", c.Version, censusVersion)
	case err != nil:
		return nil, fmt.Errorf("not the state of a census: %w", err)
	case c.Shard < 0 || c.Shard >= c.Shards || c.Shards > census.MaxShards:
		return nil, fmt.Errorf("there is no shard %d of %d", c.Shard, c.Shards)
	}
	if _, err := tm.ParseShape(c.Shape); err != nil {
		return nil, err
	}
	if _, err := census.ParseFirst(c.First); err != nil && c.First != "" {
		return nil, err
	}
	return c, c.Validate()
}

// noteCensus takes in a census line of a file.
func (seg *segment) noteCensus(line input.Line) error {
	c, err := parseCensus(line.Text)
	if err != nil {
		return err
	}
	if n := len(seg.censuses); n == 0 || c.At == "" || c.Subject != seg.censuses[n-1].Subject {
		// A census begins. There are several if files were joined end to end.
		seg.censuses, seg.strays, seg.records = append(seg.censuses, c), seg.strays || n == 0 && seg.records > 0, 0
	}
	if c.Unknown != seg.records {
		return fmt.Errorf("the census has %s by here, but the file has %d", Count(c.Unknown, "holdout"), seg.records)
	}
	seg.censuses[len(seg.censuses)-1], seg.censusEnd = c, min(line.Offset+int64(len(line.Text)), seg.size)
	return nil
}

// OpenCensus opens or creates the file of a census, and returns where that has
// got to. Holdouts past that place are cut off, since they will be found again.
func OpenCensus(ctx context.Context, name string, subject Subject, warn func(error)) (*Journal, census.State, error) {
	var state census.State
	j, err := openJournal(ctx, name, warn, func(seg *segment, size int64) (int64, error) {
		if seg.records == 0 && len(seg.censuses) == 0 {
			return size, nil
		}
		if len(seg.censuses) != 1 || seg.strays {
			return 0, errors.New("this is not the file of one census, and it is left untouched")
		}
		saved := seg.censuses[0]
		difference := saved.difference(subject)
		if difference == "" && saved.Shard != subject.Shard {
			difference = fmt.Sprintf("another shard: %d, not %d", saved.Shard, subject.Shard)
		}
		if state = saved.State; difference != "" {
			return 0, fmt.Errorf("this census has %s; it is left untouched", difference)
		}
		if state.At == census.End && seg.records > state.Unknown {
			return 0, errors.New("records follow the end of this census, and it is left untouched")
		}
		return seg.censusEnd, nil
	})
	if err == nil && j.size == 0 {
		j.AppendCensus(Census{Subject: subject})
	}
	return j, state, err
}

// AppendCensus adds the state of a census, after the holdouts that it takes in.
func (j *Journal) AppendCensus(c Census) {
	line, _ := json.Marshal(c) // plain fields cannot fail
	j.buffer, j.lastAt = append(append(j.buffer, line...), '\n'), len(j.buffer)+len(line)+1
}

// Census adds up the shards of a census, and says what it lacks. It returns nil
// if no file is a census. A shard that comes twice is passed to warn, and counted once.
func (s *Store) Census(warn func(error)) (whole *Census, gaps []string, err error) {
	first := slices.IndexFunc(s.segments, func(seg *segment) bool { return len(seg.censuses) > 0 })
	if first < 0 {
		return nil, nil, nil
	}
	whole = &Census{Subject: s.segments[first].censuses[0].Subject}
	shards, files := map[int64]*Census{}, map[int64]string{}
	for _, seg := range s.segments {
		if seg.strays || len(seg.censuses) == 0 && seg.records > 0 {
			return nil, nil, &input.Problem{File: seg.name, Err: errors.New("these results are not from a census, and cannot be added to one; report them apart")}
		}
		for _, c := range seg.censuses {
			if difference := c.difference(whole.Subject); difference != "" {
				return nil, nil, &input.Problem{File: seg.name, Err: fmt.Errorf("this census has %s as in %s", difference, s.segments[first].name)}
			}
			old := shards[c.Shard]
			if old != nil {
				warn(fmt.Errorf("%s: shard %d/%d is repeated from %s, and is counted once", seg.name, c.Shard, c.Shards, files[c.Shard]))
			}
			if old == nil || old.At != census.End && c.Machines() >= old.Machines() {
				shards[c.Shard], files[c.Shard] = c, seg.name
			}
		}
	}
	var missing, unfinished []int64
	for i := range whole.Shards {
		c := shards[i]
		if c == nil {
			missing = append(missing, i)
		} else if whole.Add(&c.Tally); c.At != census.End {
			unfinished = append(unfinished, i)
		}
	}
	return whole, slices.Concat(shardGap(missing, whole.Shards, "missing"), shardGap(unfinished, whole.Shards, "unfinished")), nil
}

func shardGap(shards []int64, of int64, why string) []string {
	switch {
	case len(shards) == 0:
		return nil
	case of == 1:
		return []string{"INCOMPLETE: the census is " + why}
	case len(shards) == 1:
		return []string{fmt.Sprintf("INCOMPLETE: shard %d of %d is %s", shards[0], of, why)}
	}
	return []string{fmt.Sprintf("INCOMPLETE: shards %s of %d are %s", spans(shards), of, why)}
}
