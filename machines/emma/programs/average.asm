; The weighted average of three marks: 550 / 7 is 78 in R5, with 4 left over in R6.
        LDL R2 2
next:   LDX R3 weights(R2)
        LDX R4 marks(R2)
        OP1 R1 R3 R4            ; R1 = R1 + R3 * R4
        ADD R7 R7 R3
        SUBL R2 R2 1
        BNEG done
        JUMP next
done:   DIV R5 R1 R7
        MUL R6 R7 R5
        SUB R6 R1 R6
        STOP

        .data 32
weights: .word 1, 2, 4
marks:  .word 60, 75, 85
