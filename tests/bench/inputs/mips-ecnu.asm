; For ever: a dot product, whose running sum is stirred back into x. Loads and arithmetic issue side by side.
round:  ADDI R1, R0, #32
loop:   ADDI R1, R1, #-4
        LW   R2, x(R1)
        ADD  R8, R8, R1
        LW   R3, y(R1)
        SRL  R6, R5, #7
        MUL  R4, R2, R3
        XOR  R6, R6, R8
        SW   R6, x(R1)
        ADD  R5, R5, R4
        BGTZ R1, loop
        ADDI R7, R7, #1
        J    round
        BREAK
x:      .word 3, 1, 4, 1, 5, 9, 2, 6
y:      .word 2, 7, 1, 8, 2, 8, 1, 8
