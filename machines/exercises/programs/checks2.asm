; As checks1.asm, for the instructions that emma2 adds.
        .data 32
minus7:  .word -7
minus90: .word -90
        .text

mul:    LD R1 30
        LD R2 4
        LD R11 minus90
        LD R12 minus7
        MUL R3 R1 R2
        MUL R4 R1 R12
        MUL R5 R11 R2
        MUL R6 R11 R12
        STOP

mull:   LD R1 30
        LD R11 minus90
        MULL R3 R1 4
        MULL R4 R1 -7
        MULL R5 R11 4
        MULL R6 R11 -7
        STOP

div:    LD R1 30
        LD R2 4
        LD R11 minus90
        LD R12 minus7
        DIV R3 R1 R2
        DIV R4 R1 R12
        DIV R5 R11 R2
        DIV R6 R11 R12
        STOP

divl:   LD R1 30
        LD R11 minus90
        DIVL R3 R1 4
        DIVL R4 R1 -7
        DIVL R5 R11 4
        DIVL R6 R11 -7
        STOP

zero:   LD R3 9
        DIV R3 R3 R0
        LD R3 1
        STOP

op1:    LD R1 6
        LD R2 minus7
        LD R3 30
        OP1 R3 R1 R2
        STOP
