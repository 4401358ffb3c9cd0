package work_test

import (
	"context"
	"errors"
	"testing"

	"github.com/farsearch/farsearch/work"
)

func TestAnAllowanceKeepsItsFirstError(t *testing.T) {
	const much = 1 << 20
	ctx, cancel := context.WithCancel(t.Context())
	spent := work.NewAllowance(ctx, 10)
	if spent.Spend(much) || !errors.Is(spent.Err(), work.ErrNotChecked) || errors.Is(spent.Err(), context.Canceled) {
		t.Errorf("past its work: %v", spent.Err())
	}
	full := work.NewAllowance(ctx, 10*much)
	if full.Hold(2, 1) || full.Spend(much) {
		t.Error("it went on past its memory")
	}
	patient := work.NewAllowance(work.WithBounds(ctx, work.Bounds{Patient: true}), 10)
	if !patient.Spend(much) {
		t.Errorf("with a deadline in place of a limit: %v", patient.Err())
	}
	cancel()
	if patient.Spend(much) || patient.Hold(2, 1) || !errors.Is(patient.Err(), context.Canceled) {
		t.Errorf("once it is stopped: %v", patient.Err())
	}
}

func TestAMeterNeedNotHaveALimit(t *testing.T) {
	free := new(work.Meter)
	free.Add(3)
	if free.Used != 3 || free.Limited() {
		t.Errorf("%+v", free)
	}
}
