package segment_test

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/prefilter/segment"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB1RC_0LA0RA_0LB---")
	c, _ := segment.Search(ctx, m, 2, nil)
	fmt.Printf("%+v %v\n", *c, c.Check(ctx, m))
	// Output: {Size:2 Uncovered:[0]} <nil>
}
