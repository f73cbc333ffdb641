package io.mcdata.examples.console;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.FileOffer;
import io.mcdata.core.FileTransfer;
import io.mcdata.core.McDataId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.swing.Box;
import org.jspecify.annotations.Nullable;

/** The open conversation's bubbles. Making a bubble is slow, so only a line that is new or has changed gets one. */
final class BubbleColumn {
    /** All that a bubble was made from. */
    private record Drawn(
            Desk.Line line,
            Map<McDataId, DispositionType> marks,
            String result,
            @Nullable FileTransfer transfer,
            @Nullable FileOffer offer) {
        static Drawn of(Desk.Line line) {
            return new Drawn(line, Map.copyOf(line.marks), line.result, line.transfer, line.offer);
        }
    }

    final Box box = Box.createVerticalBox();

    /** One for each of the box's components. */
    private final List<Drawn> drawn = new ArrayList<>();

    void show(Desk desk, List<Desk.Line> lines) {
        List<Drawn> wanted = lines.stream().map(Drawn::of).toList();
        for (int i = drawn.size() - 1; i >= 0; i--) {
            if (!wanted.contains(drawn.get(i))) {
                drawn.remove(i);
                box.remove(i);
            }
        }
        for (int i = 0; i < wanted.size(); i++) {
            if (i == drawn.size() || !drawn.get(i).equals(wanted.get(i))) {
                drawn.add(i, wanted.get(i));
                box.add(Bubble.row(desk, lines.get(i)), i);
            }
        }
        box.revalidate();
    }
}
