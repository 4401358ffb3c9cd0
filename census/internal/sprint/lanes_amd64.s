//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The table of each lane.
#define ROWS  Z0
#define FLIPS Z1
#define MOVES Z2

// The configuration. STEP is the same in every lane.
#define TAPE    Z3
#define ROW     Z4
#define VISITED Z5
#define STEP    Z6

// The mark.
#define THEN_TAPE    Z7
#define THEN_ROW     Z8
#define THEN_VISITED Z9
#define THEN_STEP    Z10
#define THEN_HEAD    Z11
#define THEN_READ    Z12

// Constants.
#define CELL       Z16
#define NEIGHBOURS Z17
#define ONES       Z18
#define ROW_FIELD  Z19

// The results, and scratch.
#define END    Z20
#define PERIOD Z21
#define PLACE  Z22
#define MOVE   Z23
#define A      Z24
#define B      Z25

#define RUNNING     K1
#define AWAITS_EDGE K2

// The truth tables of VPTERNLOGQ, whose operands are written c, b, a. It writes to a.
#define A_PICKS_B_OR_C    $0xCA
#define A_XOR_B_AND_C     $0x78
#define A_XOR_B_IN_C      $0x28
#define A_OR_B_XOR_C      $0xF6

// FILL gives each lane the word of the table at an offset, with the field from some bit of its own rule put at PLACE.
// It then rotates the word, so that a field comes out where it is wanted.
#define FILL(offset, bit, rotation, word) \
	VPSRLQ       $bit, B, word                \
	VPANDQ       A, word, word                \
	VPSLLVQ      PLACE, word, word            \
	VPORQ.BCST   (heat_table+offset)(AX), word, word \
	VPROLQ       $rotation, word, word

// func race(h *heat, claims *[Lanes]short.Claim)
TEXT ·race(SB), NOSPLIT, $0-16
	MOVQ         h+0(FP), AX
	VPBROADCASTQ heat_tape(AX), TAPE
	VPBROADCASTQ heat_row(AX), ROW
	VPBROADCASTQ heat_visited(AX), VISITED
	VPBROADCASTQ heat_step(AX), STEP
	VPBROADCASTQ heat_cell(AX), CELL
	VPBROADCASTQ heat_neighbours(AX), NEIGHBOURS
	KMOVB        heat_lanes(AX), RUNNING
	VPTERNLOGQ   $0xFF, ONES, ONES, ONES
	VPSRLQ       $60, ONES, A
	VPSLLQ       $2, A, ROW_FIELD
	VPXORQ       END, END, END
	VPXORQ       PERIOD, PERIOD, PERIOD

	VPMOVZXDQ  heat_own(AX), B
	VMOVDQA64  CELL, PLACE
	VPTERNLOGQ A_PICKS_B_OR_C, ROW, TAPE, PLACE
	FILL(packed_rows, (8*op_row), 2, ROWS)
	FILL(packed_flips, (8*op_flip), 2, FLIPS)
	FILL(packed_moves, (8*op_move), 60, MOVES)

	// BX counts down the steps to the horizon, and DX those of a window. CX is the length of a window, and SI counts them.
	MOVQ heat_horizon(AX), BX
	SUBQ heat_step(AX), BX
	JLE  done
	MOVQ heat_window(AX), CX
	XORL SI, SI

window:
	MOVQ      CX, DX
	CMPQ      DX, BX
	CMOVQGT   BX, DX
	SUBQ      DX, BX
	VMOVDQA64 TAPE, THEN_TAPE
	VMOVDQA64 ROW, THEN_ROW
	VMOVDQA64 VISITED, THEN_VISITED
	VMOVDQA64 STEP, THEN_STEP
	VMOVDQA64 CELL, THEN_HEAD
	VMOVDQA64 CELL, THEN_READ
	VPANDNQ   NEIGHBOURS, VISITED, A
	VPTESTNMQ A, A, AWAITS_EDGE

step:
	VMOVDQA64  CELL, PLACE
	VPTERNLOGQ A_PICKS_B_OR_C, ROW, TAPE, PLACE
	VPRORVQ    PLACE, MOVES, MOVE
	VPRORVQ    PLACE, FLIPS, A
	VPRORVQ    PLACE, ROWS, ROW
	VPSRAQ     $60, MOVE, MOVE
	VPTERNLOGQ A_XOR_B_AND_C, CELL, A, TAPE
	VPANDQ     ROW_FIELD, ROW, ROW
	VPRORVQ    MOVE, TAPE, TAPE
	VPRORVQ    MOVE, VISITED, VISITED
	VPORQ      CELL, VISITED, VISITED
	VPROLVQ    MOVE, THEN_HEAD, THEN_HEAD
	VPORQ      THEN_HEAD, THEN_READ, THEN_READ
	VPSUBQ     ONES, STEP, STEP

	// K3: the lanes that have taken the step. K5: those that look as they did at the mark. K7: those at an edge.
	VPTESTMQ   MOVE, MOVE, K3
	VMOVDQA64  TAPE, A
	VPTERNLOGQ A_XOR_B_IN_C, THEN_READ, THEN_TAPE, A
	VPTERNLOGQ A_OR_B_XOR_C, THEN_ROW, ROW, A
	VPTESTNMQ  A, A, K5
	VPANDNQ    NEIGHBOURS, VISITED, A
	VPTESTMQ   A, A, AWAITS_EDGE, K7

	// After the first window few lanes are running, and most steps have nothing more to do.
	TESTQ  SI, SI
	JEQ    judge
	KORB   K5, K7, K6
	KANDNB K3, K6, K6
	KTESTB RUNNING, K6
	JCS    next // every running lane is quiet

judge:
	// K4: the lanes whose tape still fits. K5: those of them that repeat.
	VPCMPQ     $4, ONES, VISITED, K3, K4
	VPANDNQ    A, THEN_VISITED, B
	VPTESTMQ   B, B, K6
	VPCMPEQQ   CELL, THEN_HEAD, K0
	KORB       K6, K0, K6
	KANDB      K4, K5, K5
	KANDB      K6, K5, K5

	// Note the halts and the repeats, and stop those lanes.
	KANDNB    RUNNING, K3, K3
	VPCMPQ    $4, ONES, VISITED, K3, K3
	KANDB     RUNNING, K5, K6
	VPSUBQ    THEN_STEP, STEP, K6, PERIOD
	KORB      K3, K6, K6
	VMOVDQA64 STEP, K6, END
	KANDNB    K4, K5, K4
	KANDB     K4, RUNNING, RUNNING

	// Renew the mark of each lane that has come to the edge that it awaited.
	KANDNB    AWAITS_EDGE, K7, AWAITS_EDGE
	VMOVDQA64 TAPE, K7, THEN_TAPE
	VMOVDQA64 ROW, K7, THEN_ROW
	VMOVDQA64 VISITED, K7, THEN_VISITED
	VMOVDQA64 STEP, K7, THEN_STEP
	VMOVDQA64 CELL, K7, THEN_HEAD
	VMOVDQA64 CELL, K7, THEN_READ

	KORTESTB RUNNING, RUNNING
	JEQ      done

next:
	DECQ DX
	JNE  step

	INCQ    SI
	ADDQ    CX, CX
	CMPQ    CX, heat_longest(AX)
	CMOVQGT heat_longest(AX), CX
	TESTQ   BX, BX
	JNE     window

done:
	// A claim is End in its first byte, and Period in its second.
	MOVQ    claims+8(FP), AX
	VPSLLQ  $8, PERIOD, PERIOD
	VPORQ   PERIOD, END, END
	VPMOVQW END, (AX)
	VZEROUPPER
	RET
