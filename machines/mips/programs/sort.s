# Reads a count and that many numbers, a line each, and prints them in order. An insertion sort, on the heap.
        .text
main:   li    $v0, 5
        syscall
        sll   $a0, $v0, 2
        li    $v0, 9              # sbrk
        syscall
        move  $s0, $v0            # the first place
        move  $s1, $v0            # the first free place
        addu  $s2, $v0, $a0       # the end
read:   beq   $s1, $s2, print
        li    $v0, 5
        syscall
        move  $t0, $s1
shift:  beq   $t0, $s0, insert
        lw    $t1, -4($t0)
        ble   $t1, $v0, insert
        sw    $t1, ($t0)
        addiu $t0, $t0, -4
        b     shift
insert: sw    $v0, ($t0)
        addiu $s1, $s1, 4
        b     read
print:  beq   $s0, $s2, done
        lw    $a0, ($s0)
        li    $v0, 1
        syscall
        li    $a0, 10             # a newline
        li    $v0, 11
        syscall
        addiu $s0, $s0, 4
        b     print
done:   jr    $ra
