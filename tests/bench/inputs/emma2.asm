; For ever: a generator by multiplication, and a weighted sum of the quotients of its numbers, kept in a table.
        LDL R1 1
round:  LDL R2 63
next:   MULL R1 R1 1093
        ADDL R1 R1 7
        ANDL R1 R1 32767
        ADDL R3 R2 3
        DIV R4 R1 R3
        LDX R5 64(R2)
        STX 64(R2) R4
        OP2 R6 R4 R5
        OP1 R7 R6 R3
        SUBL R2 R2 1
        BNEG round
        JUMP next
