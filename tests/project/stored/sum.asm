        add.i r1, r0, 15
        sub.i r2, r0, 1
done:   j done
