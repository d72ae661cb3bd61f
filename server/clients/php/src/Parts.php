<?php

declare(strict_types=1);

namespace Rimeid;

/** An ID's fields. */
final class Parts
{
    public function __construct(
        public readonly string $id,
        public readonly \DateTimeImmutable $timestamp,
        public readonly int $timestampMs,
        public readonly int $datacenter,
        public readonly string $datacenterName,
        public readonly int $worker,
        public readonly int $sequence,
        public readonly int $ageMs,
        public readonly bool $valid,
    ) {
    }
}
