package farsearch

// Proofs that come from elsewhere, and proofs that go out.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/internal/format/export"
	"github.com/farsearch/farsearch/sweep"
	"github.com/farsearch/farsearch/tm"
)

// RecordOf returns the record of a machine, in the standard text, that a DFA proves never to halt.
// The error says why, if the checker does not accept it.
func RecordOf(ctx context.Context, machine string, c far.Certificate) (Record, error) {
	m, err := tm.Parse(machine)
	if err != nil {
		return Record{}, err
	}
	return sweep.RecordOf(ctx, m, c)
}

// Export checks some records, and writes their proofs in a format of the command far export, such as "json", "fst" or "coq".
// The error names each record that is left out: one that is unknown or is rejected, or that the format cannot hold. The others are written.
func Export(ctx context.Context, w io.Writer, format string, records ...Record) error {
	if !slices.Contains(export.Formats(), export.Format(format)) {
		return fmt.Errorf("there is no format %.30q, only %v", format, export.Formats())
	}
	writer := export.NewWriter(w, export.Format(format))
	var leftOut error
	for i, r := range records {
		if r.Machine.States() == 0 {
			return fmt.Errorf("record %d has no machine", i)
		}
		err := writer.Add(ctx, &r)
		_, isMisfit := errors.AsType[export.Misfit](err)
		_, isRejected := errors.AsType[export.Rejected](err)
		switch {
		case isMisfit || isRejected:
			leftOut = errors.Join(leftOut, fmt.Errorf("%v: %w", r.Machine, err))
		case err != nil:
			return err
		case r.Status == Unknown:
			leftOut = errors.Join(leftOut, fmt.Errorf("%v: %w", r.Machine, ErrNoVerdict))
		}
	}
	return errors.Join(leftOut, writer.Close())
}
