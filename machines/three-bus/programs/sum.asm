; Adds 9 + 8 + ... + 1 into `total`.
        LD      count, R1
        LD      step, R2
        LD      total, R3
loop:   ADD     R3, R1, R3
        SUB     R1, R2, R1
        BNZ     loop
        ST      R3, total
        HLT

count:  .WORD   9
step:   .WORD   1
total:  .WORD
