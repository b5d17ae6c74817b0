//go:build !purego

#include "textflag.h"

#define DOT4(offset, sum) \
	VMOVUPD     offset(SI), Y4; \
	VFMADD231PD offset(DI), Y4, sum

// func dotAVX2(a, b []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   a_base+0(FP), SI
	MOVQ   a_len+8(FP), CX
	MOVQ   b_base+24(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	SUBQ   $16, CX
	JLT    merge

sixteen: // four sums hide the latency of the additions
	DOT4(0, Y0)
	DOT4(32, Y1)
	DOT4(64, Y2)
	DOT4(96, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JGE  sixteen

merge:
	VADDPD Y1, Y0, Y0
	VADDPD Y3, Y2, Y2
	ADDQ   $12, CX
	JLT    reduce

four:
	DOT4(0, Y0)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JGE  four

reduce:
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	ADDQ         $4, CX
	JEQ          done

one:
	VMOVSD      -8(SI)(CX*8), X4
	VFMADD231SD -8(DI)(CX*8), X4, X0
	DECQ        CX
	JNE         one

done:
	VZEROUPPER
	MOVSD X0, ret+48(FP)
	RET

// func addScaledAVX2(dst []float64, gain float64, src []float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD gain+24(FP), Y0
	MOVQ         src_base+32(FP), SI
	SUBQ         $8, CX
	JLT          rest

eight:
	VMOVUPD     (DI), Y1
	VMOVUPD     32(DI), Y2
	VFMADD231PD (SI), Y0, Y1
	VFMADD231PD 32(SI), Y0, Y2
	VMOVUPD     Y1, (DI)
	VMOVUPD     Y2, 32(DI)
	ADDQ        $64, SI
	ADDQ        $64, DI
	SUBQ        $8, CX
	JGE         eight

rest:
	ADDQ $8, CX
	JEQ  done

one:
	VMOVSD      -8(DI)(CX*8), X1
	VFMADD231SD -8(SI)(CX*8), X0, X1
	VMOVSD      X1, -8(DI)(CX*8)
	DECQ        CX
	JNE         one

done:
	VZEROUPPER
	RET

// In the complex kernels, CX is the distance in bytes from a real part to its imaginary part,
// and BX is where the real parts of dst end.

// FACTORS loads a into Y0 + i·Y1 and b into Y2 + i·Y3.
#define FACTORS \
	VMOVUPD (SI), Y0;       \
	VMOVUPD (SI)(CX*1), Y1; \
	VMOVUPD (DX), Y2;       \
	VMOVUPD (DX)(CX*1), Y3

// FINISH adds the terms with a's imaginary part to Y4 + i·Y5, stores that and moves on.
#define FINISH \
	VFNMADD231PD Y1, Y3, Y4;     \
	VFMADD231PD  Y1, Y2, Y5;     \
	VMOVUPD      Y4, (DI);       \
	VMOVUPD      Y5, (DI)(CX*1); \
	ADDQ         $32, SI;        \
	ADDQ         $32, DX;        \
	ADDQ         $32, DI;        \
	CMPQ         DI, BX

// func mulAddAVX2(dst, a, b []float64)
TEXT ·mulAddAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	SHLQ $2, CX
	LEAQ (DI)(CX*1), BX

loop:
	FACTORS
	VMOVUPD     (DI), Y4
	VMOVUPD     (DI)(CX*1), Y5
	VFMADD231PD Y0, Y2, Y4
	VFMADD231PD Y0, Y3, Y5
	FINISH
	JNE         loop
	VZEROUPPER
	RET

// func mulAVX2(dst, a, b []float64)
TEXT ·mulAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	SHLQ $2, CX
	LEAQ (DI)(CX*1), BX

loop:
	FACTORS
	VMULPD Y0, Y2, Y4
	VMULPD Y0, Y3, Y5
	FINISH
	JNE    loop
	VZEROUPPER
	RET
