// Library proves one machine, with no command.
package main

import (
	"context"
	"fmt"

	"github.com/farsearch/farsearch"
)

func main() {
	record, err := farsearch.Decide(context.Background(), "1RB---_0RC0RD_1RD1RA_1LD0LE_1LB0LA")
	fmt.Println(record.Status, err)
}
