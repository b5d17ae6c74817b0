//go:build !purego

#include "textflag.h"

// STEP updates four weights and adds their products with x to sum.
#define STEP(offset, weights, sum) \
	VMOVUPD     offset(DI), weights       \
	VFMADD231PD offset(SI), Y15, weights  \
	VFMADD231PD offset(DX), weights, sum  \
	VMOVUPD     weights, offset(DI)

#define ADVANCE(bytes) \
	ADDQ $bytes, DI \
	ADDQ $bytes, SI \
	ADDQ $bytes, DX

// func updateDotAVX2(w, along, x []float64, gain float64) float64
TEXT ·updateDotAVX2(SB), NOSPLIT, $0-88
	MOVQ         w_base+0(FP), DI
	MOVQ         w_len+8(FP), CX
	MOVQ         along_base+24(FP), SI
	MOVQ         x_base+48(FP), DX
	VBROADCASTSD gain+72(FP), Y15

	// Four sums hide the latency of the multiply-add.
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	SUBQ   $32, CX
	JL     rest
	PCALIGN $32

by32:
	STEP(0, Y4, Y0)
	STEP(32, Y5, Y1)
	STEP(64, Y6, Y2)
	STEP(96, Y7, Y3)
	STEP(128, Y4, Y0)
	STEP(160, Y5, Y1)
	STEP(192, Y6, Y2)
	STEP(224, Y7, Y3)
	ADVANCE(256)
	SUBQ $32, CX
	JGE  by32

rest:
	ADDQ $32, CX

by4:
	CMPQ CX, $4
	JL   reduce
	STEP(0, Y4, Y0)
	ADVANCE(32)
	SUBQ $4, CX
	JMP  by4

reduce:
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0

by1:
	TESTQ       CX, CX
	JZ          done
	VMOVSD      (DI), X4
	VFMADD231SD (SI), X15, X4
	VFMADD231SD (DX), X4, X0
	VMOVSD      X4, (DI)
	ADVANCE(8)
	DECQ        CX
	JMP         by1

done:
	VMOVSD X0, ret+80(FP)
	VZEROUPPER
	RET
