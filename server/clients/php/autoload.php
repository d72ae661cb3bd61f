<?php

// For programs that don't use Composer.

declare(strict_types=1);

foreach (['RimeidException', 'ServiceException', 'Parts', 'Transport', 'Client'] as $rimeidClass) {
    require_once __DIR__ . "/src/$rimeidClass.php";
}
unset($rimeidClass);
