//go:build !purego

#include "textflag.h"

#define MOVE(bytes) \
	ADDQ bytes, DI \
	ADDQ bytes, SI \
	ADDQ bytes, DX

#define ADVANCE(count) \
	MOVE($(8*count)) \
	SUBQ $count, CX

// REDUCE leaves the sum of the four values of y in the low half of x.
#define REDUCE(y, x) \
	VEXTRACTF128 $1, y, X4 \
	VADDPD       X4, x, x  \
	VUNPCKHPD    x, x, X4  \
	VADDSD       X4, x, x

// UPDATE changes a vector of weights and adds their products with x to sum.
#define UPDATE(offset, gain, weights, sum) \
	VMOVUPD     offset(DI), weights       \
	VFMADD231PD offset(SI), gain, weights \
	VFMADD231PD offset(DX), weights, sum  \
	VMOVUPD     weights, offset(DI)

// func updateDot(w, along, x []float64, gain float64, backwards bool) float64
TEXT ·updateDot(SB), NOSPLIT, $0-96
	CMPB ·useAVX2(SB), $0
	JNE  vector
	JMP  ·updateDotPortable(SB)

vector:
	MOVQ         w_base+0(FP), DI
	MOVQ         w_len+8(FP), CX
	MOVQ         along_base+24(FP), SI
	MOVQ         x_base+48(FP), DX
	VBROADCASTSD gain+72(FP), Y8

	// Four sums hide the latency of the multiply-add.
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	CMPQ   CX, $32
	JL     by4

	// R8 is the stride through whole groups of 32. R9 leads from their end to the remainder.
	MOVQ $256, R8
	XORQ R9, R9
	CMPB backwards+80(FP), $0
	JE   choose
	MOVQ CX, R9
	ANDQ $-32, R9
	SHLQ $3, R9
	NEGQ R8
	MOVE(R9)
	MOVE(R8)
	SUBQ R8, R9

choose:
	CMPB ·useAVX512(SB), $0
	JE   by32
	VBROADCASTSD X8, Z8
	PCALIGN $32

wide:
	UPDATE(0, Z8, Z4, Z0)
	UPDATE(64, Z8, Z5, Z1)
	UPDATE(128, Z8, Z6, Z2)
	UPDATE(192, Z8, Z7, Z3)
	MOVE(R8)
	SUBQ $32, CX
	CMPQ CX, $32
	JGE  wide
	VADDPD        Z1, Z0, Z0
	VADDPD        Z3, Z2, Z2
	VADDPD        Z2, Z0, Z0
	VEXTRACTF64X4 $1, Z0, Y1
	JMP           merge
	PCALIGN $32

by32:
	UPDATE(0, Y8, Y4, Y0)
	UPDATE(32, Y8, Y5, Y1)
	UPDATE(64, Y8, Y6, Y2)
	UPDATE(96, Y8, Y7, Y3)
	UPDATE(128, Y8, Y4, Y0)
	UPDATE(160, Y8, Y5, Y1)
	UPDATE(192, Y8, Y6, Y2)
	UPDATE(224, Y8, Y7, Y3)
	MOVE(R8)
	SUBQ $32, CX
	CMPQ   CX, $32
	JGE    by32
	VADDPD Y2, Y0, Y0
	VADDPD Y3, Y1, Y1

merge:
	VADDPD Y1, Y0, Y0
	MOVE(R9)

by4:
	CMPQ CX, $4
	JL   reduce
	UPDATE(0, Y8, Y4, Y0)
	ADVANCE(4)
	JMP  by4

reduce:
	REDUCE(Y0, X0)
	TESTQ CX, CX
	JZ    done

by1:
	VMOVSD      (DI), X4
	VFMADD231SD (SI), X8, X4
	VFMADD231SD (DX), X4, X0
	VMOVSD      X4, (DI)
	ADVANCE(1)
	JNZ         by1

done:
	VMOVSD X0, ret+88(FP)
	VZEROUPPER
	RET

// BOTH adds the products of a vector of weights with x and with y to their sums.
#define BOTH(offset, weights, sumX, sumY) \
	VMOVUPD     offset(DI), weights       \
	VFMADD231PD offset(SI), weights, sumX \
	VFMADD231PD offset(DX), weights, sumY

// func dot2(w, x, y []float64) (wx, wy float64)
TEXT ·dot2(SB), NOSPLIT, $0-88
	CMPB ·useAVX2(SB), $0
	JNE  vector
	JMP  ·dot2Portable(SB)

vector:
	MOVQ   w_base+0(FP), DI
	MOVQ   w_len+8(FP), CX
	MOVQ   x_base+24(FP), SI
	MOVQ   y_base+48(FP), DX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	CMPQ   CX, $16
	JL     by4
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	CMPB   ·useAVX512(SB), $0
	JE     by16
	PCALIGN $32

wide:
	BOTH(0, Z4, Z0, Z1)
	BOTH(64, Z5, Z2, Z3)
	ADVANCE(16)
	CMPQ CX, $16
	JGE  wide
	VADDPD        Z2, Z0, Z0
	VADDPD        Z3, Z1, Z1
	VEXTRACTF64X4 $1, Z0, Y2
	VEXTRACTF64X4 $1, Z1, Y3
	JMP           merge
	PCALIGN $32

by16:
	BOTH(0, Y4, Y0, Y1)
	BOTH(32, Y5, Y2, Y3)
	BOTH(64, Y4, Y0, Y1)
	BOTH(96, Y5, Y2, Y3)
	ADVANCE(16)
	CMPQ CX, $16
	JGE  by16

merge:
	VADDPD Y2, Y0, Y0
	VADDPD Y3, Y1, Y1

by4:
	CMPQ CX, $4
	JL   reduce
	BOTH(0, Y4, Y0, Y1)
	ADVANCE(4)
	JMP  by4

reduce:
	REDUCE(Y0, X0)
	REDUCE(Y1, X1)
	TESTQ CX, CX
	JZ    done

by1:
	VMOVSD      (DI), X4
	VFMADD231SD (SI), X4, X0
	VFMADD231SD (DX), X4, X1
	ADVANCE(1)
	JNZ         by1

done:
	VMOVSD X0, wx+72(FP)
	VMOVSD X1, wy+80(FP)
	VZEROUPPER
	RET

// SHARE loads four inputs once for two taps that lie four apart, and so serve adjacent sums.
#define SHARE(offset, sum, previousSum) \
	VMOVUPD     offset(SI), Y10 \
	VFMADD231PD Y10, Y8, sum    \
	VFMADD231PD Y10, Y9, previousSum

// TAPS applies the tap at offset, and the fourth after it, to the 32 sums.
#define TAPS(offset) \
	VBROADCASTSD offset(DX), Y8           \
	VBROADCASTSD (offset+32)(DX), Y9      \
	VFMADD231PD  offset(SI), Y8, Y0       \
	SHARE((offset+32), Y1, Y0)            \
	SHARE((offset+64), Y2, Y1)            \
	SHARE((offset+96), Y3, Y2)            \
	SHARE((offset+128), Y4, Y3)           \
	SHARE((offset+160), Y5, Y4)           \
	SHARE((offset+192), Y6, Y5)           \
	SHARE((offset+224), Y7, Y6)           \
	VFMADD231PD  (offset+256)(SI), Y9, Y7

// func addTile(out *[32]float64, w, x []float64)
TEXT ·addTile(SB), NOSPLIT, $0-56
	MOVQ    out+0(FP), DI
	MOVQ    w_base+8(FP), DX
	MOVQ    w_len+16(FP), CX
	MOVQ    x_base+32(FP), SI
	VMOVUPD 0(DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	VMOVUPD 128(DI), Y4
	VMOVUPD 160(DI), Y5
	VMOVUPD 192(DI), Y6
	VMOVUPD 224(DI), Y7
	PCALIGN $32

by8:
	TAPS(0)
	TAPS(8)
	TAPS(16)
	TAPS(24)
	ADDQ $64, SI
	ADDQ $64, DX
	SUBQ $8, CX
	JNZ  by8

	VMOVUPD Y0, 0(DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VMOVUPD Y4, 128(DI)
	VMOVUPD Y5, 160(DI)
	VMOVUPD Y6, 192(DI)
	VMOVUPD Y7, 224(DI)
	VZEROUPPER
	RET
