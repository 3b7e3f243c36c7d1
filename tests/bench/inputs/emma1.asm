; For ever: fills a table from a generator, and counts the words that are less than the one before.
        LDL R1 1
round:  LDL R2 255
fill:   SLLL R3 R1 5
        ADD R1 R1 R3
        SRLL R3 R1 11
        XOR R1 R1 R3
        STX 64(R2) R1
        SUBL R2 R2 1
        BNEG filled
        JUMP fill
filled: LDL R2 254
scan:   LDX R4 64(R2)
        LDX R5 65(R2)
        SUB R4 R4 R5
        BNEG less
        ADDL R7 R7 1
less:   SUBL R2 R2 1
        BNEG round
        JUMP scan
