package results

// Census files. One is a results file of holdouts, with lines between them that
// each hold the whole state of the census so far. It begins with such a line.

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/farsearch/farsearch/census"
	"github.com/farsearch/farsearch/internal/base/strictjson"
	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// A version numbers the form of the line, and the way that a tree is cut into
// shards, jobs and samples. A census has the lowest that can express it.
const (
	shapeVersion = 1
	// rootsVersion is for a census that begins from some machines.
	rootsVersion = 2
)

// Subject says what a census is of.
type Subject struct {
	Version int     `json:"census"`
	Shape   string  `json:"shape"`
	First   string  `json:"first,omitempty"`
	Sample  int64   `json:"sample,omitempty"`
	Seed    uint64  `json:"seed,omitempty"`
	Shard   int64   `json:"shard"`
	Shards  int64   `json:"shards"`
	Plan    string  `json:"plan"`
	From    *Origin `json:"from,omitempty"`
}

// SubjectOf describes a census of a shape.
func SubjectOf(o census.Options) Subject {
	s := Subject{
		Version: shapeVersion,
		Shape:   o.Shape.String(),
		Shard:   o.Shard.Index,
		Shards:  max(o.Shard.Count, 1),
		Plan:    o.Decide.Plan.String(),
	}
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
	for _, field := range []struct{ name, is, want string }{
		{"shape", s.Shape, want.Shape},
		{"plan", planName(s.Plan), planName(want.Plan)},
		{"--from", s.From.String(), want.From.String()},
		{"--first", s.First, want.First},
		{"--sample", number(max(s.Sample, 1)), number(max(want.Sample, 1))},
		{"--seed", strconv.FormatUint(s.Seed, 10), strconv.FormatUint(want.Seed, 10)},
		{"number of shards", number(s.Shards), number(want.Shards)},
	} {
		if field.is != field.want {
			return fmt.Sprintf("another %s: %.1000q, not %.1000q", field.name, field.is, field.want)
		}
	}
	return ""
}

// The presets of earlier releases. Their censuses go on with the stages that they began with, and merge with those of today's preset.
var earlierPresets = map[string]sweep.Preset{
	firstDefault:  sweep.Default,
	secondDefault: sweep.Default,
	firstDefault + ",rules:6,weighted:5,lazy:9-10@300000,halt:1000000000,cycler:1000000000,translated:1000000000,summary:7": sweep.Deep,
	secondDefault + ",weighted:3,lazy:6-8@10000,summary:4,rules:6,recursion:5,weighted:5,lazy:9-10@300000," +
		"halt:1000000000,cycler:1000000000,translated:1000000000,summary:8@2700000000": sweep.Deep,
}

const (
	firstDefault = "halt:300,cycler:300,translated:300,backward:30@300,bouncer:2000,lazy:1-3@300," +
		"halt:10000,cycler:10000,translated:10000,lazy:4-5@1000,summary:1,rules:1,weighted:1,bouncer:250000," +
		"rules:2,summary:2,weighted:3,rules:4,lazy:6-8@10000,summary:4,halt:50000000,cycler:50000000,translated:50000000"
	secondDefault = "halt:300,cycler:300,translated:300,backward:30@300,bouncer:2000,window:3," +
		"halt:10000,cycler:10000,translated:10000,bouncer:20000,window:12,rules:1,summary:1,weighted:1@1000000,bouncer:250000," +
		"recursion:1,halt:1000000,cycler:1000000,translated:1000000,rules:2,lazy:5-7@300,lazy:10@500,summary:2,rules:4,recursion:3," +
		"weighted:3@3000000,summary:4@12000000,rules:5@6200000,halt:10000000,cycler:10000000,translated:10000000"
)

func planName(stages string) string {
	if preset, isEarlier := earlierPresets[stages]; isEarlier {
		return string(preset)
	}
	for _, preset := range sweep.Presets() {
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
	// Proofs counts the records that it has given to a file of proofs, if it keeps one.
	Proofs *int64 `json:"proofs,omitempty"`
	// ProofsFile tells that file from any other. A census of an earlier release has none.
	ProofsFile *Fingerprint `json:"proofs_file,omitempty"`
}

func parseCensus(text []byte) (*Census, error) {
	c := new(Census)
	err := strictjson.Unmarshal(text, c)
	switch {
	case c.Version > rootsVersion:
		return nil, fmt.Errorf("the census has version %d, and this release reads up to %d", c.Version, rootsVersion)
	case err != nil:
		return nil, fmt.Errorf("not the state of a census: %w", err)
	case c.Shard < 0 || c.Shard >= c.Shards || c.Shards > census.MaxShards:
		return nil, fmt.Errorf("there is no shard %d of %d", c.Shard, c.Shards)
	}
	severalShapes := c.Shape == "" && c.From != nil
	if _, err := tm.ParseShape(c.Shape); err != nil && !severalShapes {
		return nil, err
	}
	if _, err := census.ParseFirst(c.First); err != nil && c.First != "" {
		return nil, err
	}
	return c, c.Validate()
}

func (c *Census) appendJSON(out []byte) []byte { return append(strictjson.Append(out, c), '\n') }

// ShardRun is one run of one shard of a census, as far as it got. A file has several if files were joined end to end.
type ShardRun struct {
	*Census
	// File and Line are where its last state stands.
	File string
	Line int64

	start, end int64 // the offsets of its first line, and of the end of its last state
	records    int64
	outdone    bool // by another run of the same shard
}

// censusSurvey follows the censuses of one file.
type censusSurvey struct {
	runs   []*ShardRun
	strays int64 // records before the first
	// headless is set if those are followed by a state that is not the start of a census.
	headless bool
}

func (s *censusSurvey) noteRecord() {
	if n := len(s.runs); n > 0 {
		s.runs[n-1].records++
	} else {
		s.strays++
	}
}

func (s *censusSurvey) noteState(name string, line file.Line) error {
	c, err := parseCensus(line.Text)
	if err != nil {
		return err
	}
	n := len(s.runs)
	if n == 0 && s.strays > 0 && c.At != "" {
		s.headless = true
	}
	if n == 0 || c.At == "" || c.Shard != s.runs[n-1].Shard || c.difference(s.runs[n-1].Subject) != "" {
		// Until a state is found to be true, the run has got nowhere.
		s.runs = append(s.runs, &ShardRun{Census: &Census{Subject: c.Subject}, File: name, Line: line.Number, start: line.Offset})
	}
	run := s.runs[len(s.runs)-1]
	if c.Unknown != run.records {
		return fmt.Errorf("the census has %s by here, but the file has %d", Count(c.Unknown, "holdout"), run.records)
	}
	run.Census = c
	run.Line = line.Number
	run.end = line.Offset + int64(len(line.Text))
	return nil
}

// OpenCensus opens or creates the file of a census, and returns where that has got to: start,
// if the file is new. Holdouts past that place are cut off, since they will be found again.
func OpenCensus(ctx context.Context, name string, start Census, warn func(error)) (*Journal, Census, error) {
	saved := start
	j, err := openJournal(ctx, name, warn, func(seg *segment, size int64) (int64, error) {
		if len(seg.runs) == 0 && (seg.strays == 0 || size == 0) {
			return size, nil
		}
		if len(seg.runs) != 1 || seg.strays > 0 {
			return 0, errors.New("this is not the file of one census, and it is left untouched")
		}
		run := seg.runs[0]
		if err := run.canResume(start); err != nil {
			return 0, fmt.Errorf("%w; it is left untouched", err)
		}
		saved = *run.Census
		return min(run.end, size), nil
	})
	if err == nil && j.size == 0 {
		j.AppendCensus(start)
	}
	return j, saved, err
}

func (t *ShardRun) canResume(as Census) error {
	switch difference := t.difference(as.Subject); {
	case difference != "":
		return fmt.Errorf("this census has %s", difference)
	case t.Shard != as.Shard:
		return fmt.Errorf("this census has another shard: %d, not %d", t.Shard, as.Shard)
	case t.At == census.End && t.records > t.Unknown:
		return errors.New("records follow the end of this census")
	case t.Proofs == nil && as.Proofs != nil:
		return errors.New("this census was begun without --proofs, so it has none for what it has done")
	case t.Proofs != nil && as.Proofs == nil && t.At != census.End:
		return errors.New("this census was begun with --proofs, and needs that to go on")
	}
	return nil
}

// AppendCensus adds the state of a census, after the holdouts that it takes in.
func (j *Journal) AppendCensus(c Census) {
	j.buffer = c.appendJSON(j.buffer)
	j.lastAt = len(j.buffer)
}
