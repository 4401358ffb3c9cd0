// Library proves one machine with the far packages, and no command.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/farsearch/farsearch/far"
	"github.com/farsearch/farsearch/far/lazy"
	"github.com/farsearch/farsearch/tm"
)

func main() {
	ctx, m := context.Background(), tm.MustParse("1RB---_0RC0RD_1RD1RA_1LD0LE_1LB0LA")
	certificate, err := lazy.Search(ctx, m, 7, lazy.Options{})
	if certificate == nil {
		log.Fatal("no DFA of 7 states: ", err)
	}
	proof, err := far.Complete(ctx, m, *certificate)
	if err == nil {
		err = far.Verify(ctx, m, proof)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m, "never halts:", proof.Direction, proof.DFA)
}
