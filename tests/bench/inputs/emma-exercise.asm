; For ever, with the two instructions that the exercises start with.
first:  LD R1 5
        LD R2 9
        JUMP third
second: LD R1 17
        LD R3 30
        JUMP first
third:  LD R2 12
        JUMP second
