package cycler_test

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/prefilter/cycler"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB1RB_0LA---")
	c, _ := cycler.Search(ctx, prefilter.NewRun(m), 1000, nil)
	fmt.Printf("%+v %v\n", *c, c.Check(ctx, m))
	// Output: {Start:2 Period:2} <nil>
}
