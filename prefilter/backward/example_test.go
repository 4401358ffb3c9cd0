package backward_test

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/prefilter/backward"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB0LD_1LC0RE_---1LD_1LA1LD_1RA0RA")
	c, _ := backward.Search(ctx, m, 30, nil)
	fmt.Printf("%+v %v\n", *c, c.Check(ctx, m))
	// Output: {Depth:1} <nil>
}
