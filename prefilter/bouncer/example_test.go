package bouncer_test

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/prefilter/bouncer"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB1LE_1LC1RD_1LB1RC_1LA0RD_---0LA")
	c, _ := new(bouncer.Searcher).Search(ctx, m, 1000, nil)
	fmt.Printf("%+v %v\n", *c, c.Check(ctx, m))
	// Output: {Formula:.111(111)0(11)00D>. Steps:25 MacroSteps:41} <nil>
}
