; The dot product of x and y, left in R5 and in sum. Loads and arithmetic issue side by side.
        ADDI R1, R0, #20
loop:   ADDI R1, R1, #-4
        LW   R2, x(R1)
        LW   R3, y(R1)
        MUL  R4, R2, R3
        ADD  R5, R5, R4
        BGTZ R1, loop
        SW   R5, sum(R0)
; The run ends as soon as BREAK is fetched, so a branch on the stored word waits for the store.
        LW   R6, sum(R0)
        BEQ  R6, R5, #0
        BREAK
x:      .word 3, 1, 4, 1, 5
y:      .word 2, 7, 1, 8, 2
sum:    .word 0
