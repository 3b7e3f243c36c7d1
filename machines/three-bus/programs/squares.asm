; Fills a table with the squares of 4, 3, 2 and 1, and leaves their sum, 30, in R6.
        LD      one, R1
        LD      four, R4
        MOV     R4, R2          ; the number to square
next:   CALL    square
        ST      R3, table(R5)
        ADD     R6, R3, R6
        ADD     R5, R4, R5
        SUB     R2, R1, R2
        BNZ     next
        HLT

; R3 = R2 * R2, for an R2 that is not 0.
square: PUSH    R4
        MOV     R2, R4
        SUB     R3, R3, R3
again:  ADD     R3, R2, R3
        SUB     R4, R1, R4
        BNZ     again
        POP     R4
        RET

one:    .WORD   1
four:   .WORD   4
table:  .WORD   0, 0, 0, 0
