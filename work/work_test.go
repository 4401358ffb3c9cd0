package work_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/farsearch/farsearch/work"
)

func ExampleMeter() {
	meter := work.Meter{Limit: 100}
	fmt.Println(meter.Spend(context.Background(), 100))
	fmt.Println(meter.Spend(context.Background(), 1))
	// Output:
	// <nil>
	// work budget spent
}

func TestNilMeterStillHearsTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := (*work.Meter)(nil).Spend(ctx, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestACoreIsBorrowedOnce(t *testing.T) {
	var cores work.Cores
	cores.Lend()
	if first, second := cores.Borrow(), cores.Borrow(); !first || second {
		t.Errorf("borrowed %v, then %v", first, second)
	}
	cores.Reclaim()
	if cores.Lend(); cores.Borrow() {
		t.Error("borrowed a core that was reclaimed")
	}
}
