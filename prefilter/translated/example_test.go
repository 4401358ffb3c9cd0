package translated_test

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch/prefilter"
	"github.com/farsearch/farsearch/prefilter/translated"
	"github.com/farsearch/farsearch/tm"
)

func Example() {
	ctx, m := context.Background(), tm.MustParse("1RB0LB_1LA1RB")
	c, _ := translated.Search(ctx, prefilter.NewRun(m), 1000, nil)
	fmt.Printf("%+v %v\n", *c, c.Check(ctx, m))
	// Output: {Start:3 Period:8 Shift:-2} <nil>
}
