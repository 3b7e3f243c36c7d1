; Never halts. Fills the RAM from a shift-register sequence, counts the words that are less than the one before,
; and shows the running count after each pass.

        start   main
memory  equ     X"0FF8"
screen  equ     X"0FFC"

main:   lw.i    r10, screen(r0)
        lw.i    r11, memory(r0)
        add.i   r12, r11, 4092
        add.i   r1, r0, 1
        or      r7, r0, r0

pass:   or      r2, r11, r0
fill:   sll.i   r3, r1, 5
        add     r1, r1, r3
        srl.i   r3, r1, 11
        sub     r1, r1, r3
        add.i   r1, r1, 7
        sw.i    0(r2), r1
        slt     r4, r2, r12
        beqz    r4, filled
        add.i   r2, r2, 4
        j       fill

filled: lw.i    r5, 0(r2)
        sub.i   r2, r2, 4
        lw.i    r6, 0(r2)
        slt     r4, r5, r6
        add     r7, r7, r4
        slt     r4, r11, r2
        beqz    r4, show
        j       filled

show:   sw.i    0(r10), r7
        j       pass
        end
