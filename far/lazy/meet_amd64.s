//go:build !purego

#include "textflag.h"

// func meetingAVX512(sets *[64]uint64, with uint64) uint64
// Z16 is out of reach of SSE code, so no VZEROUPPER is needed.
TEXT ·meetingAVX512(SB), NOSPLIT, $0-24
	MOVQ         sets+0(FP), AX
	VPBROADCASTQ with+8(FP), Z16
	VPTESTMQ     (AX), Z16, K0
	VPTESTMQ     64(AX), Z16, K1
	VPTESTMQ     128(AX), Z16, K2
	VPTESTMQ     192(AX), Z16, K3
	VPTESTMQ     256(AX), Z16, K4
	VPTESTMQ     320(AX), Z16, K5
	VPTESTMQ     384(AX), Z16, K6
	VPTESTMQ     448(AX), Z16, K7
	KUNPCKBW     K0, K1, K0
	KUNPCKBW     K2, K3, K2
	KUNPCKBW     K4, K5, K4
	KUNPCKBW     K6, K7, K6
	KUNPCKWD     K0, K2, K0
	KUNPCKWD     K4, K6, K4
	KUNPCKDQ     K0, K4, K0
	KMOVQ        K0, ret+16(FP)
	RET

