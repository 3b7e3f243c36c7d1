; A short program for each instruction, which needs only that instruction and LD. The exercise's tests start at these
; labels. Data words 0 to 31 equal their addresses, so `LD R1 7` loads 7.
        .data 32
minus7:  .word -7
mixed:   .word 0x8000f0cc
target:  .word ld
        .text

jump:   JUMP ld
        STOP

ld:     LD R3 5
        STOP

branch: BRANCH 2
        LD R3 1
        LD R4 2
        STOP

beqz:   LD R1 0
        BEQZ 2
        LD R3 1
        LD R1 minus7
        BEQZ 2
        LD R4 2
        STOP

bneg:   LD R1 minus7
        BNEG 2
        LD R3 1
        LD R1 0
        BNEG 2
        LD R4 2
        STOP

jreg:   LD R1 target
        JREG R1
        STOP

ldl:    LDL R3 -300
        STOP

ldx:    LD R1 20
        LDX R3 12(R1)
        STOP

st:     LD R1 7
        ST 50 R1
        LD R3 50
        STOP

stx:    LD R1 7
        LD R2 20
        STX 30(R2) R1
        LD R3 50
        STOP

add:    LD R1 mixed
        LD R2 6
        ADD R3 R1 R2
        STOP

addl:   LD R1 mixed
        ADDL R3 R1 10
        STOP

sub:    LD R1 mixed
        LD R2 6
        SUB R3 R1 R2
        STOP

subl:   LD R1 mixed
        SUBL R3 R1 10
        STOP

and:    LD R1 mixed
        LD R2 6
        AND R3 R1 R2
        STOP

andl:   LD R1 mixed
        ANDL R3 R1 10
        STOP

or:     LD R1 mixed
        LD R2 6
        OR R3 R1 R2
        STOP

orl:    LD R1 mixed
        ORL R3 R1 10
        STOP

xor:    LD R1 mixed
        LD R2 6
        XOR R3 R1 R2
        STOP

xorl:   LD R1 mixed
        XORL R3 R1 10
        STOP

sll:    LD R1 mixed
        LD R2 6
        SLL R3 R1 R2
        STOP

slll:   LD R1 mixed
        SLLL R3 R1 10
        STOP

srl:    LD R1 mixed
        LD R2 6
        SRL R3 R1 R2
        STOP

srll:   LD R1 mixed
        SRLL R3 R1 10
        STOP

sra:    LD R1 mixed
        LD R2 6
        SRA R3 R1 R2
        STOP

sral:   LD R1 mixed
        SRAL R3 R1 10
        STOP
