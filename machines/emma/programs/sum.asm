; Adds up data words 10 down to 1, which start out equal to their addresses. Leaves 55 in R1 and in word 32.
        LDL R1 0
        LDL R2 10
next:   LDX R3 0(R2)
        ADD R1 R1 R3
        SUBL R2 R2 1
        BEQZ done
        JUMP next
done:   ST 32 R1
        STOP
