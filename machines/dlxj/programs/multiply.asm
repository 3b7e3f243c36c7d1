; Multiplies 1234 by 5678 with shifts and additions, and shows the product, 006ae9bc.

        start   main
screen  equ     X"0FFC"

main:   add.i   r1, r0, 1234    ; multiplicand, doubled each round
        add.i   r2, r0, 5678    ; multiplier, halved each round
        add     r3, r0, r0      ; product
round:  beqz    r2, show
        and.i   r4, r2, 1
        beqz    r4, shift
        add     r3, r3, r1
shift:  sll.i   r1, r1, 1
        srl.i   r2, r2, 1
        j       round
show:   lw.i    r10, screen(r0)
        sw.i    0(r10), r3
done:   j       done
        end
