// NestJS: a generator to inject, and a pipe that checks an ID in a path.
import {
  BadRequestException,
  Controller,
  Get,
  Inject,
  Module,
  Param,
  type PipeTransform,
  Post,
} from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { Generator, InvalidIdError, parse } from "rimeid";

class ParseIdPipe implements PipeTransform<string, bigint> {
  transform(text: string): bigint {
    try {
      return parse(text).id;
    } catch (error) {
      throw error instanceof InvalidIdError ? new BadRequestException(error.message) : error;
    }
  }
}

@Controller("orders")
class OrdersController {
  constructor(@Inject(Generator) private readonly ids: Generator) {}

  @Post()
  create(): { id: string } {
    return { id: this.ids.nextIdString() };
  }

  @Get(":id")
  show(@Param("id", ParseIdPipe) id: bigint): { id: string; createdAt: Date } {
    return { id: String(id), createdAt: this.ids.parse(id).timestamp };
  }
}

@Module({
  controllers: [OrdersController],
  providers: [{ provide: Generator, useFactory: () => new Generator() }],
})
class OrdersModule {}

const app = await NestFactory.create(OrdersModule, { logger: ["error"] });
await app.listen(process.env.PORT ?? 3000, "127.0.0.1");
console.log(await app.getUrl());
