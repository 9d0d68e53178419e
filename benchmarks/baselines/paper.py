"""The paper's two-expert network on bit-switch in PyTorch, as independent copies in one batch.

Usage: paper.py COPIES STEPS. Prints samples a second, all copies counted, and the loss over the last tenth.
"""
import sys
import time

import torch


def main(copies: int, steps: int) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    shapes = [(8, 12), (1, 12), (10, 8), (1, 8)]
    weights = [(0.01 * torch.randn(copies, *shape)).requires_grad_() for shape in shapes]
    first, first_bias, second, second_bias = weights
    optimiser = torch.optim.SGD(weights, lr=0.01)
    late_loss = 0.0
    start = time.perf_counter()
    for step in range(steps):
        bits = torch.randint(0, 2, (copies, 1, 8)).float()
        target = (bits - bits[:, :, :1]).abs()
        sums = torch.baddbmm(first_bias, bits, first)
        shares = torch.softmax(5 * sums[:, :, :2], dim=2).repeat_interleave(5, dim=2)
        outputs = torch.baddbmm(second_bias, torch.sigmoid(10 * sums[:, :, 2:]) * shares, second)
        loss = (outputs - target).square().sum()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        if step >= steps - steps // 10:
            late_loss += loss.item()
    print(copies * steps / (time.perf_counter() - start), late_loss / copies / (steps // 10))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
