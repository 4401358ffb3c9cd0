package halt_test

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/prefilter/halt"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB1LC_1RC1RB_1RD0LE_1LA1LD_---0LA")
	c, _ := halt.Search(ctx, prefilter.NewRun(m), 100_000_000, nil)
	fmt.Printf("%+v %v\n", *c, c.Check(ctx, m))
	// Output: {Steps:47176870} <nil>
}
