//go:build !purego

#include "textflag.h"

// ROW adds one element of a, times the 16 values of b in Y8 and Y9, to a row of the tile.
#define ROW(element, left, right) \
	VBROADCASTSS element, Y10; \
	VFMADD231PS  Y8, Y10, left; \
	VFMADD231PS  Y9, Y10, right

#define STORE(left, right) \
	VMOVUPS left, (DI); \
	VMOVUPS right, 32(DI); \
	ADDQ    R10, DI

// tileAVX2 computes 4 rows and 16 columns of c = a·b. It needs k ≥ 1.
TEXT ·tileAVX2(SB), NOSPLIT, $0-56
	MOVQ   c+0(FP), DI
	MOVQ   a+8(FP), SI
	MOVQ   b+16(FP), BX
	MOVQ   row+24(FP), R8
	MOVQ   column+32(FP), R9
	MOVQ   n+40(FP), R10
	MOVQ   k+48(FP), CX
	SHLQ   $2, R8
	SHLQ   $2, R9
	SHLQ   $2, R10
	LEAQ   (R8)(R8*2), R11
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	VXORPS Y6, Y6, Y6
	VXORPS Y7, Y7, Y7

loop:
	VMOVUPS (BX), Y8
	VMOVUPS 32(BX), Y9
	ROW((SI), Y0, Y1)
	ROW((SI)(R8*1), Y2, Y3)
	ROW((SI)(R8*2), Y4, Y5)
	ROW((SI)(R11*1), Y6, Y7)
	ADDQ    R9, SI
	ADDQ    R10, BX
	DECQ    CX
	JNZ     loop

	STORE(Y0, Y1)
	STORE(Y2, Y3)
	STORE(Y4, Y5)
	STORE(Y6, Y7)
	VZEROUPPER
	RET

// adamAVX2 is adamPortable for n values, a positive multiple of 8.
TEXT ·adamAVX2(SB), NOSPLIT, $0-48
	MOVQ         w+0(FP), DI
	MOVQ         gradient+8(FP), SI
	MOVQ         m+16(FP), R8
	MOVQ         v+24(FP), R9
	MOVQ         n+32(FP), CX
	MOVQ         s+40(FP), BX
	VBROADCASTSS 0(BX), Y8     // β1
	VBROADCASTSS 4(BX), Y9     // 1 − β1
	VBROADCASTSS 8(BX), Y10    // β2
	VBROADCASTSS 12(BX), Y11   // 1 − β2
	VBROADCASTSS 16(BX), Y12   // rate
	VBROADCASTSS 20(BX), Y13   // ε
	VBROADCASTSS 24(BX), Y14   // floor
	XORQ         AX, AX

loop:
	VADDPS       (SI)(AX*4), Y14, Y0
	VMULPS       (R8)(AX*4), Y8, Y1
	VFMADD231PS  Y0, Y9, Y1
	VMOVUPS      Y1, (R8)(AX*4)
	VMULPS       Y0, Y0, Y0
	VMULPS       (R9)(AX*4), Y10, Y2
	VFMADD231PS  Y0, Y11, Y2
	VMOVUPS      Y2, (R9)(AX*4)
	VSQRTPS      Y2, Y2
	VADDPS       Y13, Y2, Y2
	VDIVPS       Y2, Y1, Y1
	VMOVUPS      (DI)(AX*4), Y3
	VFNMADD231PS Y1, Y12, Y3
	VMOVUPS      Y3, (DI)(AX*4)
	ADDQ         $8, AX
	CMPQ         AX, CX
	JLT          loop
	VZEROUPPER
	RET
