//go:build !purego

#include "textflag.h"

// Each function does what its namesake in portable.go does, four values at a time.
//
//	SI, DI    real and imaginary parts
//	R8        the end of the real parts
//	DX        twiddle factors
//	Y0–Y7     a, b, c and d, each as a real and an imaginary part
//	Y8, Y9    scratch
//	Y10–Y15   u, u² and u³ likewise

// SUMDIFF sets x, y = x+y, x−y.
#define SUMDIFF(x, y) \
	VSUBPD  y, x, Y8; \
	VADDPD  y, x, x;  \
	VMOVAPD Y8, y

// TIMES multiplies x by w.
#define TIMES(xr, xi, wr, wi) \
	VMULPD       wi, xr, Y9; \
	VMULPD       wr, xr, xr; \
	VFNMADD231PD wi, xi, xr; \
	VFMADD213PD  Y9, wr, xi

// TIMESCONJ multiplies x by the conjugate of w.
#define TIMESCONJ(xr, xi, wr, wi) \
	VMULPD      wi, xr, Y9; \
	VMULPD      wr, xr, xr; \
	VFMADD231PD wi, xi, xr; \
	VFMSUB213PD Y9, wr, xi

// FORWARD multiplies by −i by renaming registers, so it leaves
// the real parts in Y0, Y2, Y4, Y7 and the imaginary parts in Y1, Y3, Y6, Y5.
#define FORWARD \
	TIMES(Y2, Y3, Y10, Y11); \
	TIMES(Y4, Y5, Y12, Y13); \
	TIMES(Y6, Y7, Y14, Y15); \
	SUMDIFF(Y0, Y4); SUMDIFF(Y1, Y5); SUMDIFF(Y2, Y6); SUMDIFF(Y3, Y7); \
	SUMDIFF(Y0, Y2); SUMDIFF(Y1, Y3); SUMDIFF(Y4, Y7); SUMDIFF(Y5, Y6)

// INVERSE takes its values where FORWARD leaves them.
#define INVERSE \
	SUMDIFF(Y0, Y2); SUMDIFF(Y1, Y3); SUMDIFF(Y4, Y7); SUMDIFF(Y5, Y6); \
	SUMDIFF(Y0, Y4); SUMDIFF(Y1, Y5); SUMDIFF(Y2, Y6); SUMDIFF(Y3, Y7); \
	TIMESCONJ(Y2, Y3, Y10, Y11); \
	TIMESCONJ(Y4, Y5, Y12, Y13); \
	TIMESCONJ(Y6, Y7, Y14, Y15)

// LOAD and STORE move four vectors that lie CX bytes apart. BX is 3·CX.
#define LOAD(p, a, b, c, d) \
	VMOVUPD (p), a; VMOVUPD (p)(CX*1), b; VMOVUPD (p)(CX*2), c; VMOVUPD (p)(BX*1), d

#define STORE(p, a, b, c, d) \
	VMOVUPD a, (p); VMOVUPD b, (p)(CX*1); VMOVUPD c, (p)(CX*2); VMOVUPD d, (p)(BX*1)

// LOADCOLUMNS and STORECOLUMNS move two columns of a 4 × 4 matrix, the first at byte n.
#define LOADCOLUMNS(p, n, a, b) \
	VMOVUPD     (n)(p), X8;             \
	VMOVUPD     (n+32)(p), X9;          \
	VINSERTF128 $1, (n+64)(p), Y8, Y8;  \
	VINSERTF128 $1, (n+96)(p), Y9, Y9;  \
	VUNPCKLPD   Y9, Y8, a;              \
	VUNPCKHPD   Y9, Y8, b

#define STORECOLUMNS(p, n, a, b) \
	VUNPCKLPD    b, a, Y8;          \
	VUNPCKHPD    b, a, Y9;          \
	VMOVUPD      X8, (n)(p);        \
	VMOVUPD      X9, (n+32)(p);     \
	VEXTRACTF128 $1, Y8, (n+64)(p); \
	VEXTRACTF128 $1, Y9, (n+96)(p)

// TWIDDLES reads the next six factors, of the given size in bytes.
#define TWIDDLES(read, size) \
	read (0*size)(DX), Y10; read (1*size)(DX), Y11; \
	read (2*size)(DX), Y12; read (3*size)(DX), Y13; \
	read (4*size)(DX), Y14; read (5*size)(DX), Y15; \
	ADDQ $(6*size), DX

#define ADVANCE(bytes, end) \
	ADDQ bytes, SI; \
	ADDQ bytes, DI; \
	CMPQ SI, end

// BOUNDS sets R8 from the length that it holds, and BX from CX.
#define BOUNDS \
	LEAQ (SI)(R8*8), R8; \
	LEAQ (CX)(CX*2), BX

#define LOADHALVES \
	VMOVUPD (SI), Y0; VMOVUPD (DI), Y1; VMOVUPD (SI)(CX*1), Y2; VMOVUPD (DI)(CX*1), Y3

#define STOREHALVES \
	VMOVUPD Y0, (SI); VMOVUPD Y1, (DI); VMOVUPD Y2, (SI)(CX*1); VMOVUPD Y3, (DI)(CX*1)

// func forwardHalvesAVX2(re, im []float64, wRe, wIm float64)
TEXT ·forwardHalvesAVX2(SB), NOSPLIT, $0-64
	MOVQ         re_base+0(FP), SI
	MOVQ         re_len+8(FP), CX
	MOVQ         im_base+24(FP), DI
	VBROADCASTSD wRe+48(FP), Y10
	VBROADCASTSD wIm+56(FP), Y11
	SHLQ         $2, CX
	LEAQ         (SI)(CX*1), R9

loop:
	LOADHALVES
	TIMES(Y2, Y3, Y10, Y11)
	SUMDIFF(Y0, Y2)
	SUMDIFF(Y1, Y3)
	STOREHALVES
	ADVANCE($32, R9)
	JNE loop
	VZEROUPPER
	RET

// func inverseHalvesAVX2(re, im []float64, wRe, wIm float64)
TEXT ·inverseHalvesAVX2(SB), NOSPLIT, $0-64
	MOVQ         re_base+0(FP), SI
	MOVQ         re_len+8(FP), CX
	MOVQ         im_base+24(FP), DI
	VBROADCASTSD wRe+48(FP), Y10
	VBROADCASTSD wIm+56(FP), Y11
	SHLQ         $2, CX
	LEAQ         (SI)(CX*1), R9

loop:
	LOADHALVES
	SUMDIFF(Y0, Y2)
	SUMDIFF(Y1, Y3)
	TIMESCONJ(Y2, Y3, Y10, Y11)
	STOREHALVES
	ADVANCE($32, R9)
	JNE loop
	VZEROUPPER
	RET

// func forwardLevelAVX2(re, im, w []float64, quarter int)
TEXT ·forwardLevelAVX2(SB), NOSPLIT, $0-80
	MOVQ re_base+0(FP), SI
	MOVQ re_len+8(FP), R8
	MOVQ im_base+24(FP), DI
	MOVQ w_base+48(FP), DX
	MOVQ quarter+72(FP), CX
	SHLQ $3, CX
	BOUNDS

block:
	TWIDDLES(VBROADCASTSD, 8)
	LEAQ (SI)(CX*1), R9

loop:
	LOAD(SI, Y0, Y2, Y4, Y6)
	LOAD(DI, Y1, Y3, Y5, Y7)
	FORWARD
	STORE(SI, Y0, Y2, Y4, Y7)
	STORE(DI, Y1, Y3, Y6, Y5)
	ADVANCE($32, R9)
	JNE loop
	ADVANCE(BX, R8)
	JNE block
	VZEROUPPER
	RET

// func inverseLevelAVX2(re, im, w []float64, quarter int)
TEXT ·inverseLevelAVX2(SB), NOSPLIT, $0-80
	MOVQ re_base+0(FP), SI
	MOVQ re_len+8(FP), R8
	MOVQ im_base+24(FP), DI
	MOVQ w_base+48(FP), DX
	MOVQ quarter+72(FP), CX
	SHLQ $3, CX
	BOUNDS

block:
	TWIDDLES(VBROADCASTSD, 8)
	LEAQ (SI)(CX*1), R9

loop:
	LOAD(SI, Y0, Y2, Y4, Y7)
	LOAD(DI, Y1, Y3, Y6, Y5)
	INVERSE
	STORE(SI, Y0, Y2, Y4, Y6)
	STORE(DI, Y1, Y3, Y5, Y7)
	ADVANCE($32, R9)
	JNE loop
	ADVANCE(BX, R8)
	JNE block
	VZEROUPPER
	RET

// func forwardLeavesAVX2(re, im, w []float64)
TEXT ·forwardLeavesAVX2(SB), NOSPLIT, $0-72
	MOVQ re_base+0(FP), SI
	MOVQ re_len+8(FP), R8
	MOVQ im_base+24(FP), DI
	MOVQ w_base+48(FP), DX
	MOVQ $32, CX
	BOUNDS

loop:
	TWIDDLES(VMOVUPD, 32)
	LOADCOLUMNS(SI, 0, Y0, Y2)
	LOADCOLUMNS(SI, 16, Y4, Y6)
	LOADCOLUMNS(DI, 0, Y1, Y3)
	LOADCOLUMNS(DI, 16, Y5, Y7)
	FORWARD
	STORE(SI, Y0, Y2, Y4, Y7)
	STORE(DI, Y1, Y3, Y6, Y5)
	ADVANCE($128, R8)
	JNE loop
	VZEROUPPER
	RET

// func inverseLeavesAVX2(re, im, w []float64)
TEXT ·inverseLeavesAVX2(SB), NOSPLIT, $0-72
	MOVQ re_base+0(FP), SI
	MOVQ re_len+8(FP), R8
	MOVQ im_base+24(FP), DI
	MOVQ w_base+48(FP), DX
	MOVQ $32, CX
	BOUNDS

loop:
	TWIDDLES(VMOVUPD, 32)
	LOAD(SI, Y0, Y2, Y4, Y7)
	LOAD(DI, Y1, Y3, Y6, Y5)
	INVERSE
	STORECOLUMNS(SI, 0, Y0, Y2)
	STORECOLUMNS(SI, 16, Y4, Y6)
	STORECOLUMNS(DI, 0, Y1, Y3)
	STORECOLUMNS(DI, 16, Y5, Y7)
	ADVANCE($128, R8)
	JNE loop
	VZEROUPPER
	RET
