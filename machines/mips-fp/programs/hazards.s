# Each kind of hazard once. See them with `latchwork run mips-fp --report pipeline`.
        .data
three:  .float 3.0
half:   .float 0.5

        .text
main:   la    $t0, three
        lwc1  $f4, 0($t0)
        lwc1  $f6, 4($t0)

        mul.s $f0, $f4, $f6     # RAW: the sum waits until the product can be forwarded
        add.s $f8, $f0, $f4

        div.s $f2, $f4, $f6     # WAW: the product is ready first, but must be written last
        mul.s $f2, $f8, $f8

        add.s $f12, $f2, $f6    # Structural: the sum and the negation finish together
        nop
        nop
        neg.s $f10, $f4

        li    $v0, 2            # Prints (3 * 0.5 + 3)^2 + 0.5
        syscall
        li    $v0, 10
        syscall
