package io.mcdata.security.internal.sakke;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Computes multiples of a fixed base by the comb method. A scalar is cut into six rows. The table has a sum for each
 * set of rows, so one column of bits costs one doubling and one addition, whatever the bits are.
 */
final class Comb<T extends Comb.Element<T>> {
    /** An element of a group, made of coordinates. */
    interface Element<T> {
        T combine(T other);

        T twice();

        /** Makes an element by asking for each coordinate, which is named by its accessor. */
        T map(Function<Function<T, Fp>, Fp> coordinate);
    }

    private static final int ROWS = 6;
    private static final int COLUMNS = 171;

    private final List<T> table = new ArrayList<>();

    Comb(T neutral, T base) {
        table.add(neutral);
        T rowBase = base;
        for (int row = 0; row < ROWS; row++) {
            for (int i = 0; row > 0 && i < COLUMNS; i++) {
                rowBase = rowBase.twice();
            }
            table.addAll(table.stream().map(rowBase::combine).toList());
        }
    }

    /** Multiplies the base by a scalar, which is big-endian, has at most 128 octets, and need not be below q. */
    T times(byte[] scalar) {
        T result = table.get(0);
        for (int column = COLUMNS - 1; column >= 0; column--) {
            long rows = 0;
            for (int row = 0; row < ROWS; row++) {
                rows |= Fp.bit(scalar, row * COLUMNS + column) << row;
            }
            result = result.twice().combine(entry(rows));
        }
        return result;
    }

    private T entry(long index) {
        return table.get(0).map(coordinate -> Fp.select(table, coordinate, index));
    }
}
