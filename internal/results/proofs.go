package results

// The file in which a census keeps its proofs.

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"

	"github.com/farsearch/farsearch/internal/input/file"
	"github.com/farsearch/farsearch/sweep"
)

// Fingerprint stands for the first records of a file: their machines and verdicts, in any order.
type Fingerprint struct {
	Records int64  `json:"records"`
	Sum     uint64 `json:"sum,string"`
}

func (f *Fingerprint) add(r *sweep.Record) {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(r.Machine.String() + string(r.Status))) // a hash takes everything
	f.Records++
	f.Sum += hash.Sum64()
}

// Proofs is a journal that a census can know again.
type Proofs struct {
	*Journal
	// Fingerprint is that of all the records that it has now.
	Fingerprint Fingerprint
}

// OpenProofs opens or creates the file of proofs for a census. It refuses one that lacks any that were there at its last state.
func OpenProofs(ctx context.Context, name string, of Census, warn func(error)) (*Proofs, error) {
	j, err := OpenJournal(ctx, name, warn)
	if err != nil {
		return nil, err
	}
	p := &Proofs{Journal: j}
	known := of.ProofsFile == nil || *of.ProofsFile == Fingerprint{}
	for placed, err := range j.All() {
		if err != nil {
			return nil, errors.Join(err, j.Close())
		}
		if placed.File == name { // and not a merger of several records
			p.Fingerprint.add(&placed.Record)
		}
		known = known || p.Fingerprint == *of.ProofsFile
	}
	switch has := p.Fingerprint.Records; {
	case has < *of.Proofs:
		err = fmt.Errorf("the census has written %d proofs, and this file has only %d; name the file that it began with", *of.Proofs, has)
	case !known:
		err = fmt.Errorf("the census kept its proofs in a file of %s, and this one does not begin with those; "+
			"name the file that it began with", Count(of.ProofsFile.Records, "record"))
	default:
		return p, nil
	}
	return nil, errors.Join(&file.Problem{File: name, Err: err}, j.Close())
}

// Keep passes over a record that the file has, as it does those between the last saved state and a kill.
func (p *Proofs) Keep(r *sweep.Record) error {
	old, err := p.Lookup(r.Machine)
	if err != nil || old != nil && old.Status != sweep.Unknown {
		return err
	}
	p.Fingerprint.add(r)
	return p.Append(r)
}
